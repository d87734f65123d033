import {
  findInType,
  substitute,
  typeKey,
  type AnnotatedType,
  type AnnotationRef,
  type EventQuery,
  type Observer,
  type ObserverFilter,
  type PreloadResult,
  type PreloadTask,
  type TypeDeclaration,
  type TypeId,
  type TypeRef,
} from '#model';
import { withImpliedQualifiers } from '../annotation-table.js';
import { ResolutionCache } from '../resolvers/resolution-cache.js';
import { selfType } from '../types/type-hierarchy.js';
import type { Vocabulary } from '../vocabulary.js';
import { ObserverIndex } from './observer-index.js';

/** An event as its sender declares it, and the known classes in the payload's chain. */
export interface EventDescription {
  readonly type: TypeRef;
  readonly qualifiers: readonly AnnotationRef[];
  readonly payloadClasses?: readonly TypeId[];
}

/** Stands for a type argument that the payload does not reveal. Only `unknown` matches it. */
const UNREVEALED: TypeRef = { id: 'never' };

/** All that a thread needs in order to match the events with the observers. */
export function preloadTask(
  { types }: Vocabulary,
  observers: readonly ObserverFilter[],
  events: readonly EventQuery[],
): PreloadTask {
  const declarations = new Map<TypeId, TypeDeclaration | undefined>();
  const add = ({ id, args, constraint }: TypeRef): void => {
    args?.forEach(add);
    if (constraint) add(constraint);
    if (declarations.has(id)) return;
    const declaration = types.get(id) ?? types.get(types.enumOf(id) ?? '');
    const { superclass, mixedWith = [], interfaces = [] } = (declaration ?? {}) as Partial<AnnotatedType>;
    const outline = declaration && {
      ...declaration,
      annotations: undefined,
      members: undefined,
      plainMembers: undefined,
      parameters: undefined,
      asScanned: undefined,
    };
    declarations.set(id, outline);
    [...(superclass ? [superclass] : []), ...mixedWith, ...interfaces].forEach(add);
  };
  const all = [...observers.map(({ type }) => type), ...events.flatMap((event) => event.types)];
  if (all.some((type) => findInType(type, ({ constraint }) => constraint !== undefined))) all.forEach(add);
  return {
    observers: observers.map(({ type, qualifierKeys }) => ({ type, qualifierKeys })),
    events,
    declarations: [...declarations.values()].filter((each) => each !== undefined),
  };
}

/** Finds the observers of events, in the order in which they run. */
export class ObserverResolver {
  readonly cache: ResolutionCache<readonly Observer[]>;
  readonly observers: readonly Observer[];
  readonly #vocabulary: Vocabulary;
  #index: ObserverIndex | undefined;

  constructor(vocabulary: Vocabulary, observers: readonly Observer[], cacheSize: number) {
    this.#vocabulary = vocabulary;
    this.observers = observers.toSorted((a, b) => a.priority - b.priority);
    this.cache = new ResolutionCache(cacheSize);
  }

  resolve(event: EventDescription): readonly Observer[] {
    if (this.observers.length === 0) return this.observers;
    const key = this.#keyOf(event);
    const cached = this.cache.get(key);
    if (cached) return cached;
    this.#index ??= new ObserverIndex(this.observers, this.#vocabulary.types);
    return this.#remember(key, this.#index.match(this.#queryOf(event)));
  }

  /** Has `run` resolve the events, on other threads if it likes, and keeps the answers. */
  async preload(
    events: readonly EventDescription[],
    run: (task: PreloadTask) => Promise<PreloadResult>,
  ): Promise<void> {
    const distinct = new Map(events.map((event) => [this.#keyOf(event), event]));
    const queries = [...distinct.values()].map((event) => this.#queryOf(event));
    const answers = await run(preloadTask(this.#vocabulary, this.observers, queries));
    [...distinct.keys()].forEach((key, index) => this.#remember(key, answers[index]!));
  }

  #remember(key: string, indexes: readonly number[]): readonly Observer[] {
    return this.cache.set(
      key,
      indexes.map((index) => this.observers[index]!),
    );
  }

  #qualifierKeys(qualifiers: readonly AnnotationRef[]): string[] {
    return withImpliedQualifiers(qualifiers).map((qualifier) =>
      this.#vocabulary.annotations.keyOf(qualifier),
    );
  }

  #keyOf({ type, qualifiers, payloadClasses = [] }: EventDescription): string {
    // A payload of just the declared class adds nothing, and finds what the preloader has left.
    const added = payloadClasses.filter((id) => !this.#vocabulary.types.isSubtype(type.id, id));
    return [typeKey(type), added.join(), ...this.#qualifierKeys(qualifiers).sort()].join('\0');
  }

  #queryOf({ type, qualifiers, payloadClasses = [] }: EventDescription): EventQuery {
    const { types } = this.#vocabulary;
    const declared = type.args ? type : this.#withArguments(type.id, type);
    const all = types.closure(declared);
    for (const id of payloadClasses) {
      if (!all.some((known) => known.id === id))
        all.push(...types.closure(this.#withArguments(id, declared)));
    }
    return { types: all, qualifierKeys: this.#qualifierKeys(qualifiers) };
  }

  /** A generic class with the arguments that follow from its being a `declared`. */
  #withArguments(id: TypeId, declared: TypeRef): TypeRef {
    const { types } = this.#vocabulary;
    const declaration = types.get(id);
    // A library's class reveals nothing more of its arguments than its name does.
    if (!declaration?.typeParameters || id.includes(':/')) return { id };
    const bindings = new Map(declaration.typeParameters.map((parameter) => [parameter.id, UNREVEALED]));
    const unify = (pattern: TypeRef, actual: TypeRef | undefined): void => {
      if (actual && pattern.variable) bindings.set(pattern.id, actual);
      else if (actual?.id === pattern.id)
        pattern.args?.forEach((arg, index) => unify(arg, actual.args?.[index]));
    };
    for (const supertype of types.closure(selfType(declaration))) unify(supertype, declared);
    return substitute(selfType(declaration), bindings);
  }
}
