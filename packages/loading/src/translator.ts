import { inspect } from 'node:util';
import {
  annotationUse,
  applicationsOf,
  SinterError,
  type Annotation,
  type AnnotationDefinition,
  type Key,
  type Selector,
} from '#api';
import {
  type AnnotatedType,
  type AnnotationKind,
  type AnnotationRef,
  type Requirement,
  type TypeDeclaration,
  type TypeId,
  type TypeRef,
} from '#model';
import { readAnnotation, type Identifier } from './reflection/read-annotation.js';
import { readClass } from './reflection/read-class.js';
import { ResolutionCache, type Vocabulary } from '#resolution';
import { AnnotationIdentities } from './identity/annotation-identities.js';
import { ClassIdentities } from './identity/class-identities.js';
import type { ClassLoader } from './class-loader.js';

const NO_QUALIFIERS: readonly AnnotationRef[] = [];

function inheritedFrom(declared: TypeDeclaration | undefined): Partial<AnnotatedType> {
  return declared ? { typeParameters: declared.typeParameters, interfaces: declared.interfaces } : {};
}

/** Throws if the requirement was made from a key that names no type, or several. */
export function requireValid<R extends Requirement>(requirement: R): R {
  const { invalid, namesakes } = requirement.type;
  if (invalid === undefined) return requirement;
  if (namesakes === undefined) throw new SinterError('invalid-argument', invalid);
  throw new SinterError(namesakes === 0 ? 'unsatisfied-dependency' : 'ambiguous-dependency', invalid);
}

/** Turns the classes, strings and annotations that a program passes into the model's data, and back. */
export class Translator implements Identifier {
  readonly classes: ClassIdentities;
  readonly #annotations: AnnotationIdentities;
  readonly #vocabulary: Vocabulary;
  readonly #loader: ClassLoader;
  readonly #keys: ResolutionCache<TypeRef>;
  readonly #references = new WeakMap<object, AnnotationRef>();
  readonly #byValue = new WeakMap<AnnotationDefinition, ResolutionCache<AnnotationRef>>();
  readonly #reading = new Set<Function>();

  constructor(vocabulary: Vocabulary, loader: ClassLoader, cacheSize: number, parent?: Translator) {
    this.#vocabulary = vocabulary;
    this.#loader = loader;
    this.#keys = new ResolutionCache(cacheSize);
    this.classes = parent?.classes ?? new ClassIdentities(vocabulary, loader);
    this.#annotations = parent
      ? parent.#annotations
      : new AnnotationIdentities(vocabulary.annotations, this.classes.guesser);
  }

  /** The class's id. One that was not scanned is read by reflection, with all that it refers to. */
  classId(type: Function): TypeId {
    const id = this.classes.ensure(type);
    const { types, names } = this.#vocabulary;
    if (types.get(id) || this.#reading.has(type)) return id;
    names.mention({ id });
    // Of a global or a package's class, no more is known than a scan would know.
    if (!id.startsWith(':')) return id;
    this.#reading.add(type);
    try {
      const annotated = readClass(type, this);
      types.add(annotated);
      names.mentionAllIn(annotated);
      this.#loader.register(id, type);
    } finally {
      this.#reading.delete(type);
    }
    return id;
  }

  annotationId(definition: AnnotationDefinition): TypeId {
    return this.#annotations.idOf(definition, this);
  }

  /** The model of a class that the program passes in: the scanned one if there is one. */
  annotatedType(type: Function): AnnotatedType {
    const id = this.classId(type);
    const { types } = this.#vocabulary;
    // A library's class is read by reflection once it is to be a bean, and keeps the supertypes that it is declared with.
    if (!types.getClass(id)) types.add({ ...readClass(type, this), ...inheritedFrom(types.get(id)) });
    const annotated = types.getClass(id)!;
    if (annotated.released) {
      throw new SinterError(
        'removed-bean',
        `${annotated.name} (${annotated.file}) was removed at boot, because nothing was seen to use it.\n` +
          'To keep it, add @Unremovable, or import it before the container is created.',
      );
    }
    if (!this.#loader.known(id)) this.#loader.register(id, type);
    return annotated;
  }

  /** The type that a key names. A string that names none has `invalid` set. */
  typeOf(key: Key<unknown>, declare = false): TypeRef {
    if (typeof key === 'function')
      return { id: declare || applicationsOf(key).length > 0 ? this.classId(key) : this.classes.ensure(key) };
    if (typeof key !== 'string') {
      const cycle = key === undefined ? ' A class is undefined while two modules import each other.' : '';
      return {
        id: String(key),
        invalid: `A key is a class or the name of a type, but this is ${inspect(key)}.${cycle}`,
      };
    }
    const cached = this.#keys.get(key);
    if (cached) return cached;
    const type = this.#vocabulary.names.resolve(key, declare);
    return type.invalid === undefined ? this.#keys.set(key, type) : type;
  }

  requirementOf(selector: Selector<unknown>): Requirement {
    if (typeof selector !== 'object' || selector === null)
      return { type: this.typeOf(selector), qualifiers: NO_QUALIFIERS };
    return { type: this.typeOf(selector.type), qualifiers: this.qualifiersOf(selector.qualifiers ?? []) };
  }

  qualifiersOf(qualifiers: readonly Annotation[]): readonly AnnotationRef[] {
    if (qualifiers.length === 1) return [this.referenceTo(qualifiers[0]!, 'qualifier')];
    return qualifiers.length === 0
      ? NO_QUALIFIERS
      : qualifiers.map((qualifier) => this.referenceTo(qualifier, 'qualifier'));
  }

  referenceTo(annotation: Annotation, kind?: AnnotationKind): AnnotationRef {
    const use = annotationUse(annotation);
    if (!use || (kind && use.definition.kind !== kind)) {
      const given = use ? `@${use.definition.label}` : inspect(annotation);
      throw new SinterError(
        'invalid-argument',
        `${given} is not ${kind ? `a ${kind}` : "one of Sinter's annotations"}.`,
      );
    }
    // A lookup by name makes a new qualifier each time, and resolves faster with one that it has met.
    const [value] = use.args;
    const byValue =
      use.args.length === 1 && typeof value === 'string' ? this.#valuesOf(use.definition) : undefined;
    let reference = byValue ? byValue.get(value as string) : this.#references.get(use);
    if (!reference) {
      reference = readAnnotation(use, this);
      const unreadable = kind && this.#vocabulary.annotations.unreadableBindingMember(reference);
      if (unreadable) {
        throw new SinterError(
          'unreadable-member',
          `The value ${unreadable} in @${use.definition.label} cannot be compared.\nUse plain data, or declare the member nonbinding.`,
        );
      }
      if (use.args.length === 0) this.#references.set(use, reference);
      else byValue?.set(value as string, reference);
    }
    return reference;
  }

  #valuesOf(definition: AnnotationDefinition): ResolutionCache<AnnotationRef> {
    let values = this.#byValue.get(definition);
    if (!values) this.#byValue.set(definition, (values = new ResolutionCache(this.#keys.max)));
    return values;
  }

  /** The class that a type names, loaded if need be. Undefined for a type that is no class. */
  classOfType(id: TypeId): Function | undefined {
    const declared = this.#vocabulary.types.getClass(id);
    if (!declared) return this.classes.evaluated(id, true, true);
    const evaluated = this.classes.evaluated(id);
    if (evaluated) return evaluated;
    if (this.#loader.isImportable(declared))
      return declared.released
        ? (this.#loader.exported(declared, true) ?? undefined)
        : this.#loader.classOf(declared);
    throw new SinterError(
      'not-exported',
      `The class ${declared.name} is a type argument of an injection point, but cannot be imported from ${declared.file}.\nExport it from a module that does not create the container.`,
    );
  }

  annotationOf(reference: AnnotationRef): Annotation {
    return this.#annotations.annotationOf(reference, this);
  }
}
