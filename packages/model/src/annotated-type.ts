// What a reader, the scanner or reflection, knows about declarations. These objects fill the index,
// so a key whose value would be false or empty is left out.
import type { AnnotationRef } from './annotation.js';
import type { Location } from './problem.js';
import type { TypeId, TypeRef } from './type-ref.js';

/** The names of a type's own instance members. `#private` and computed names are left out. */
export interface Shape {
  /** Methods that have a body, fields that hold a function expression, and an interface's methods. */
  readonly methods?: readonly string[];
  /** Other fields, parameter properties, getters and setters. */
  readonly properties?: readonly string[];
  /** The methods, and fields' functions, that are `async`, or are declared to return a `Promise`. */
  readonly async?: readonly string[];
  /** The `private` methods, and the `private` fields that may hold a function. */
  readonly private?: readonly string[];
  /** A class's fields whose values cannot be listed: `#private` and `accessor` ones. */
  readonly concealed?: readonly string[];
  /** A class's fields that hold a function expression, or are declared as a function. */
  readonly functionFields?: readonly string[];
  /** A class's decorated fields of which only the running program shows whether they hold a function. */
  readonly computedFields?: readonly string[];
  /** The fields whose function is passed on during construction. */
  readonly handedOut?: readonly string[];
  readonly abstract?: readonly string[];
  /** Of a class that is no bean, the fields that every instance has, each with the JSON of its default if that is a literal. */
  readonly initial?: readonly (readonly [name: string, json?: string])[];
  /** Instances may have members that are not listed: there is an index signature or a mixin. */
  readonly open?: true;
}

export interface AnnotatedParameter {
  readonly name: string;
  /** Where the parameter starts, decorators and modifiers included. */
  readonly line?: number;
  readonly column?: number;
  /** Without `| undefined`. Absent if none is declared. */
  readonly type?: TypeRef;
  /** `x?: T`, `T | undefined`, or a default value. */
  readonly optional?: true;
  /** It allows `null` and not `undefined`. */
  readonly nullable?: true;
  readonly rest?: true;
  /** Its decorators, then the qualifiers of a `Qualified<...>` type. */
  readonly annotations?: readonly AnnotationRef[];
  /** Other libraries' decorators, with their first argument as members. */
  readonly decorators?: readonly AnnotationRef[];
}

/** A member that is annotated, or has a decorated parameter. An `accessor` is a field. */
export interface AnnotatedMember {
  readonly kind: 'field' | 'method' | 'getter' | 'setter';
  /** Starts with `#` for a private name. */
  readonly name: string;
  /** Where the member starts, decorators included. */
  readonly line?: number;
  readonly column?: number;
  readonly static?: true;
  /** A method that is `async` or is declared to return a `Promise`. */
  readonly async?: true;
  /** A field's type, or the return type; for an `async` method, what its promise resolves to. */
  readonly type?: TypeRef;
  readonly optional?: true;
  readonly nullable?: true;
  /** A producer field with several decorators, to which its class never gives a value. */
  readonly unassigned?: true;
  /** Its decorators, then the qualifiers of a `Qualified<...>` type. */
  readonly annotations: readonly AnnotationRef[];
  /** Other libraries' decorators, with their first argument as members. */
  readonly decorators?: readonly AnnotationRef[];
  readonly parameters?: readonly AnnotatedParameter[];
}

interface Declaration extends Location {
  readonly id: TypeId;
  readonly name: string;
  /** Each has `variable` set. */
  readonly typeParameters?: readonly TypeRef[];
  /** What a class implements, or what an interface extends. */
  readonly interfaces?: readonly TypeRef[];
  readonly shape?: Shape;
  /** Set if its file is not one of the sources, and so has no beans. */
  readonly omission?: Omission;
}

/**
 * Why a file that the program imports is not one of its sources: it is a test, an exclusion matches it, it is in a
 * package that is no archive, nothing selects it, or it is not TypeScript source at all.
 */
export type Omission = 'test' | 'excluded' | 'package' | 'unlisted' | 'compiled';

/** A class. Its location is that of its name. */
export interface AnnotatedType extends Declaration {
  readonly kind: 'class';
  /** The name under which its own module exports it, if that differs from `name`; `false` if it does not. */
  readonly exportedAs?: string | false;
  readonly abstract?: true;
  /** For `extends Mixin(Base)` this is the mixin's class or, if that cannot be read, `Base`. The shape is then open. */
  readonly superclass?: TypeRef;
  /** The further classes in `extends Mixin(Base, Other)`, where the function cannot be read. */
  readonly mixedWith?: readonly TypeRef[];
  /** Set if a function that cannot be read makes its base class. What was assumed is checked when the class loads. */
  readonly unreadBase?: { readonly call: string; readonly inProject: boolean };
  /** The class inside a mixin function, as one call of it makes it. It has no name that the program could use. */
  readonly mixin?: true;
  /** Its constructor passes further arguments on to that of its superclass. */
  readonly forwards?: true;
  readonly annotations?: readonly AnnotationRef[];
  /** The constructor's. Absent if the class declares no constructor. */
  readonly parameters?: readonly AnnotatedParameter[];
  readonly privateConstructor?: true;
  readonly members?: readonly AnnotatedMember[];
  /** Other libraries' decorators, with their first argument as members. */
  readonly decorators?: readonly AnnotationRef[];
  /** A decorator that is not an annotation stands on it or on a member, and may have changed or replaced it. */
  readonly hasOtherDecorators?: true;
  /**
   * The members that `members` leaves out, in a detailed model, which extensions need. Any other has only an outline of
   * those with another library's decorator.
   */
  readonly plainMembers?: readonly AnnotatedMember[];
  /** What the class was before an extension changed it. */
  readonly asScanned?: AnnotatedType;
  /** The class of a removed bean. Only its name and supertypes are left. */
  readonly released?: true;
  /** The class of a bean that a bundle was planned without. Its injection points may be missing. */
  readonly omitted?: true;
}

/** An interface, an enum or a type alias. */
export interface NamedType extends Declaration {
  readonly kind: 'interface' | 'enum' | 'alias';
  /** Set on an alias of a named type. References never use such an alias's id; string keys may. */
  readonly target?: TypeRef;
  /** A function type, or a type with a call signature. */
  readonly callable?: true;
  /** An enum, or an alias of a union of primitives and literals. */
  readonly primitive?: true;
  /**
   * Set on a declaration of an installed package: the ways in which the app imports it, if it does. A package's class
   * counts as an interface, since nothing is injected into it.
   */
  readonly exports?: readonly PackageExport[];
}

export type PackageExport = readonly [specifier: string, name: string];

export type TypeDeclaration = AnnotatedType | NamedType;

/** One way to call a factory type. */
export interface Signature {
  /** The method or function-typed property. Absent if the type itself is called. */
  readonly name?: string;
  readonly parameters: readonly AnnotatedParameter[];
  /** For an `async` signature, what its promise resolves to. */
  readonly type?: TypeRef;
  readonly async?: true;
}

/** The class's own members: the annotated ones, and then the plain ones that the model has. */
export function declaredMembers({ members = [], plainMembers = [] }: AnnotatedType): AnnotatedMember[] {
  return [...members, ...plainMembers];
}
