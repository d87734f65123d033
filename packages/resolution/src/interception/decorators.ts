import { typeKey, type ClassBean, type Decoration, type Requirement } from '#model';
import { DEFAULT } from '../annotation-table.js';
import { hasQualifiers, hasType } from '../resolvers/matching.js';
import { ResolutionCache } from '../resolvers/resolution-cache.js';
import { withWildcards } from '../types/assignability.js';
import type { Vocabulary } from '../vocabulary.js';

interface Decorator extends Decoration, Requirement {}

/** Finds the decorators of a bean. */
export class DecoratorResolver {
  readonly cache: ResolutionCache<readonly Decoration[]>;
  readonly #vocabulary: Vocabulary;
  readonly #decorators: readonly Decorator[];
  readonly #decoratedTypes: ReadonlySet<string>;

  /** `wrappers` are the enabled ones, outermost first. */
  constructor(vocabulary: Vocabulary, wrappers: readonly ClassBean[], cacheSize: number) {
    this.#vocabulary = vocabulary;
    this.cache = new ResolutionCache(cacheSize);
    this.#decorators = wrappers.flatMap(
      (bean) => (bean.role === 'decorator' && readDecorator(vocabulary, bean)) || [],
    );
    this.#decoratedTypes = new Set(this.#decorators.map(({ type }) => type.id));
  }

  resolve(bean: ClassBean): readonly Decoration[] {
    const vocabulary = this.#vocabulary;
    const types = bean.types.filter(({ id }) => this.#decoratedTypes.has(id));
    if (types.length === 0) return [];
    const key = [
      ...types.map(typeKey),
      ...bean.qualifiers.map((each) => vocabulary.annotations.keyOf(each)),
    ].join('\0');
    const matches = ({ type, qualifiers }: Decorator): boolean =>
      hasType(vocabulary, bean, type) && hasQualifiers(vocabulary, bean, qualifiers);
    return this.cache.get(key) ?? this.cache.set(key, this.#decorators.filter(matches));
  }
}

function readDecorator({ types }: Vocabulary, decorator: ClassBean): Decorator | undefined {
  const delegate = decorator.dependencies.find(({ source }) => source === 'delegate');
  if (!delegate) return undefined;
  const own = types.shapeOf(decorator.type.id);
  const decorated = types.closure(delegate.type).map(({ id }) => types.get(id));
  // Of a type that was not scanned, any public method of the decorator may be a member.
  const isMember = (name: string): boolean =>
    decorated.some(
      (type) =>
        type?.file === undefined ||
        [type.shape?.methods, type.shape?.properties, type.shape?.abstract].some((names) =>
          names?.includes(name),
        ),
    );
  // A decorator that extends the class that it decorates implements only what it overrides.
  const implemented = types
    .lineage(decorator.type)
    .filter(({ type }) => !decorated.includes(type))
    .flatMap(({ type }) => type.shape?.methods ?? []);
  return {
    decorator,
    methods: [...new Set(implemented)].filter((name) => isMember(name) && !own.private.has(name)),
    properties: [...own.properties].filter(isMember),
    type: withWildcards(delegate.type),
    qualifiers: delegate.qualifiers.length > 0 ? delegate.qualifiers : [DEFAULT],
  };
}
