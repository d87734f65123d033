// The reflection reader: builds from a loaded class what the scanner builds from its source.
import { applicationsOf, type Application } from '#api';
import {
  Annotations,
  groupBy,
  isAsyncFunction,
  type AnnotatedMember,
  type AnnotatedParameter,
  type AnnotatedType,
  type AnnotationRef,
  type Shape,
  type TypeRef,
} from '#model';
import { readAnnotation, type Identifier } from './read-annotation.js';

const PRIMITIVES = new Map<unknown, string>([
  [String, 'string'],
  [Number, 'number'],
  [Boolean, 'boolean'],
  [BigInt, 'bigint'],
  [Symbol, 'symbol'],
]);

export function readClass(type: Function, identifier: Identifier): AnnotatedType {
  const applications = applicationsOf(type);
  const parent: unknown = Object.getPrototypeOf(type);
  const reader = new MemberReader(type, identifier);
  const ofConstructor = applications.filter(({ member }) => member === 'constructor');
  const annotations = reader.annotations(ofConstructor.filter(({ kind }) => kind === 'class'));
  const parameters = reader.parameters(
    ofConstructor,
    Reflect.getOwnMetadata('design:paramtypes', type),
    type.length,
    'class',
  );
  const ofMembers = applications.filter(({ member }) => member !== 'constructor');
  const members = [...groupBy(ofMembers, (each) => `${each.static} ${each.member}`).values()].map((group) =>
    reader.member(group),
  );
  return {
    kind: 'class',
    id: identifier.classId(type),
    name: type.name || 'anonymous class',
    ...(typeof parent === 'function' &&
      parent !== Function.prototype && { superclass: { id: identifier.classId(parent) } }),
    ...(annotations.length > 0 && { annotations }),
    ...(parameters && { parameters }),
    ...(members.length > 0 && { members }),
    shape: readShape(type),
  };
}

function readShape(type: Function): Shape {
  const prototype = (type.prototype ?? {}) as object;
  const entries = Object.entries(Object.getOwnPropertyDescriptors(prototype)).filter(
    ([name]) => name !== 'constructor',
  );
  const methods = entries.filter(([, { value }]) => typeof value === 'function');
  const returnsPromise = (name: string): boolean =>
    Reflect.getOwnMetadata('design:returntype', prototype, name) === Promise;
  return {
    methods: methods.map(([name]) => name),
    properties: entries.filter((entry) => !methods.includes(entry)).map(([name]) => name),
    async: methods
      .filter(([name, { value }]) => isAsyncFunction(value) || returnsPromise(name))
      .map(([name]) => name),
    // Fields do not show until there is an instance.
    open: true,
  };
}

class MemberReader {
  readonly #type: Function;
  readonly #identifier: Identifier;

  constructor(type: Function, identifier: Identifier) {
    this.#type = type;
    this.#identifier = identifier;
  }

  /** In the order of the source, which is the reverse of that in which decorators run. */
  annotations(applications: readonly Application[]): AnnotationRef[] {
    return applications.map(({ annotation }) => readAnnotation(annotation, this.#identifier)).reverse();
  }

  member(applications: readonly Application[]): AnnotatedMember {
    const own = applications.filter(({ kind }) => kind !== 'parameter');
    const { member: name, static: isStatic } = applications[0]!;
    const kind = (own[0]?.kind ?? 'method') as AnnotatedMember['kind'];
    const holder = (isStatic ? this.#type : this.#type.prototype) as object;
    const design = (key: string): unknown => Reflect.getOwnMetadata(`design:${key}`, holder, name);
    const annotations = this.annotations(own);
    const keyed = annotations.some(({ id }) => id === Annotations.Produces)
      ? '@Produces(Key)'
      : '@Inject(Key)';
    const common = { kind, name, annotations, ...(isStatic && { static: true as const }) };
    if (kind === 'field' || kind === 'getter')
      return { ...common, type: this.#typeOf(design('type'), keyed) };

    const descriptor = Object.getOwnPropertyDescriptor(holder, name);
    const method: unknown = descriptor?.value ?? Reflect.get(descriptor ?? {}, 'set');
    const async = isAsyncFunction(method) || design('returntype') === Promise;
    const parameters = this.parameters(
      applications,
      design('paramtypes'),
      typeof method === 'function' ? method.length : 0,
      'method',
    );
    return {
      ...common,
      ...(async && { async }),
      ...(keyed === '@Produces(Key)' && { type: this.#typeOf(design('returntype'), keyed) }),
      ...(parameters?.length && { parameters }),
    };
  }

  parameters(
    applications: readonly Application[],
    designed: unknown,
    required: number,
    place: string,
  ): AnnotatedParameter[] | undefined {
    const types: unknown[] | undefined = Array.isArray(designed) ? designed : undefined;
    const keys = applications.find(
      ({ kind, annotation }) => kind !== 'parameter' && annotation.definition.id === Annotations.Inject,
    );
    const count = Math.max(
      required,
      types?.length ?? 0,
      keys?.annotation.args.length ?? 0,
      ...applications.map(({ position = -1 }) => position + 1),
    );
    if (count === 0 && !types) return undefined;
    return Array.from({ length: count }, (_, position) => {
      const annotations = this.annotations(
        applications.filter((application) => application.position === position),
      );
      return {
        name: `parameter ${position + 1}`,
        type: this.#typeOf(
          types?.[position],
          `@Inject(KeyA, KeyB) on the ${place}, with a key for each parameter`,
        ),
        ...(annotations.length > 0 && { annotations }),
      };
    });
  }

  #typeOf(designed: unknown, fix: string): TypeRef {
    const primitive = PRIMITIVES.get(designed);
    if (primitive) return { id: primitive };
    if (typeof designed === 'function' && ![Object, Function, Array, Promise].includes(designed as never)) {
      return { id: this.#identifier.classId(designed) };
    }
    const cause =
      designed === undefined
        ? 'the compiler left no type metadata for it, as happens without emitDecoratorMetadata and under standard decorators'
        : `reflection sees only ${(designed as Function).name} where the source has an interface, a union or type arguments`;
    return {
      id: 'unknown',
      invalid: `${this.#type.name} was not scanned, and ${cause}. Supply the type with ${fix}.`,
    };
  }
}
