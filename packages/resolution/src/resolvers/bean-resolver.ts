import {
  isBuiltInBean,
  typeKey,
  type AnnotationRef,
  type Candidate,
  type Catalogue,
  type Requirement,
  type Table,
  type TypeId,
  type TypeRef,
} from '#model';
import { ANY, DEFAULT } from '../annotation-table.js';
import { acceptsEverything } from '../types/assignability.js';
import type { Vocabulary } from '../vocabulary.js';
import { Fit, fitOf, hasQualifiers, settle } from './matching.js';
import { ResolutionCache } from './resolution-cache.js';
import { TypeIndex } from './type-index.js';

export interface Resolution {
  /** All that have the type and the qualifiers, in the order of discovery. */
  readonly matches: readonly Candidate[];
  /** The matches that are left once alternatives and reserves are applied, highest priority first. A point needs exactly one. */
  readonly settled: readonly Candidate[];
  /** How well the settled beans fit the type. */
  readonly fit: number;
  /** What an `Instance` iterates: `settled`, then the matches that fit less well, unless an alternative has won. */
  readonly listed: readonly Candidate[];
}

const ONLY_DEFAULT: readonly AnnotationRef[] = [DEFAULT];

/** What a lookup with these qualifiers could find, once it has selected further ones. */
export function withAnyFurtherQualifier({ type, qualifiers }: Requirement): Requirement {
  return { type, qualifiers: qualifiers.length > 0 ? qualifiers : [ANY] };
}

/** Typesafe resolution, and resolution by name. What a child container lacks, its parent supplies. */
export class BeanResolver {
  readonly cache: ResolutionCache<Resolution>;
  readonly #vocabulary: Vocabulary;
  readonly #parent: BeanResolver | undefined;
  /** For a sole qualifier, the cache's key of its last requirement. To build and hash one takes longer than the rest of a lookup. */
  readonly #lastKeys = new WeakMap<AnnotationRef, { readonly type: TypeRef; readonly key: string }>();
  #catalogue: Catalogue;
  #index: TypeIndex | undefined;

  constructor(vocabulary: Vocabulary, catalogue: Catalogue, cacheSize: number, parent?: BeanResolver) {
    this.#vocabulary = vocabulary;
    this.#parent = parent;
    this.cache = new ResolutionCache(cacheSize);
    this.#catalogue = catalogue;
  }

  get catalogue(): Catalogue {
    return this.#catalogue;
  }

  /** Starts over with other beans, as when the unused ones have become tombstones. */
  reset(catalogue: Catalogue): void {
    this.#catalogue = catalogue;
    this.#index = undefined;
    this.cache.clear();
  }

  resolve(requirement: Requirement): Resolution {
    const key = this.#keyOf(requirement);
    return this.cache.get(key) ?? this.cache.set(key, this.#match(requirement));
  }

  resolveName(name: string): Resolution {
    const key = `\0${name}`;
    const cached = this.cache.get(key);
    if (cached) return cached;
    const matches = this.named().get(name);
    return this.cache.set(
      key,
      matches || !this.#parent ? resolutionOf(matches ?? []) : this.#parent.resolveName(name),
    );
  }

  /** The beans of a type, whatever its arguments and their qualifiers. */
  withRawType(id: TypeId): readonly Candidate[] {
    return [...this.#typeIndex().withRawType(id), ...(this.#parent?.withRawType(id) ?? [])];
  }

  /** This container's own named beans. */
  named(): Table<readonly Candidate[]> {
    return this.#catalogue.byName();
  }

  #typeIndex(): TypeIndex {
    return (this.#index ??= new TypeIndex(this.#vocabulary.annotations, this.#catalogue.byType()));
  }

  #keyOf({ type, qualifiers }: Requirement): string {
    if (qualifiers.length === 0) return spelledKey(type);
    const last = qualifiers.length === 1 ? this.#lastKeys.get(qualifiers[0]!) : undefined;
    if (last?.type === type) return last.key;
    const keys = qualifiers.map((qualifier) => this.#vocabulary.annotations.keyOf(qualifier));
    const key = [spelledKey(type), ...keys.sort()].join('\0');
    const { members } = qualifiers[0]!;
    // A qualifier with other members is made anew for each lookup.
    if (qualifiers.length === 1 && (!members || typeof members.value === 'string'))
      this.#lastKeys.set(qualifiers[0]!, { type, key });
    return key;
  }

  #match(requirement: Requirement): Resolution {
    const vocabulary = this.#vocabulary;
    const { type } = requirement;
    const qualifiers = requirement.qualifiers.length > 0 ? requirement.qualifiers : ONLY_DEFAULT;
    const candidates = acceptsEverything(type)
      ? this.#catalogue.all().filter((bean) => !isBuiltInBean(bean))
      : this.#typeIndex().narrow(type, qualifiers);
    // The usual case: the only bean of a plain type, with no qualifiers on either side.
    if (
      candidates.length === 1 &&
      !type.args &&
      !type.constraint &&
      !this.#parent &&
      qualifiers === ONLY_DEFAULT &&
      candidates[0]!.qualifiers[0]?.id === DEFAULT.id
    ) {
      return resolutionOf(candidates, fitOf(vocabulary, candidates[0]!, type));
    }
    const fits = new Map<Candidate, number>();
    for (const bean of candidates) {
      const fit = hasQualifiers(vocabulary, bean, qualifiers) ? fitOf(vocabulary, bean, type) : Fit.none;
      if (fit < Fit.none) fits.set(bean, fit);
    }
    const own = chooseByFit(fits);
    const isReserve = own.settled[0]?.reserve === true;
    const inherited = own.fit > Fit.named || isReserve ? this.#parent?.resolve(requirement) : undefined;
    if (!inherited || own.fit === Fit.none) return inherited ?? own;
    if (inherited.matches.length === 0) return own;
    if (inherited.settled[0]!.reserve !== isReserve) return isReserve ? inherited : own;
    return inherited.fit < own.fit ? inherited : own;
  }
}

/** Only the beans that fit best compete. A reserve takes part only if nothing else fits at all. */
function chooseByFit(fits: ReadonlyMap<Candidate, number>): Resolution {
  const all = [...fits.keys()];
  const competing = all.some(({ reserve }) => !reserve) ? all.filter(({ reserve }) => !reserve) : all;
  const best = competing.reduce<number>((least, bean) => Math.min(least, fits.get(bean)!), Fit.none);
  const closest = resolutionOf(
    competing.filter((bean) => fits.get(bean) === best),
    best,
  );
  if (closest.matches.length === all.length) return closest;
  const matches = all.filter((bean) => fits.get(bean)! <= best || fits.get(bean)! > Fit.apartFromDefaults);
  const { alternative, reserve } = closest.settled[0]!;
  const further =
    alternative || reserve
      ? []
      : resolutionOf(matches.filter((bean) => fits.get(bean) !== best && !bean.reserve)).settled;
  return { ...closest, matches, listed: [...closest.settled, ...further] };
}

/** Types that are written differently may resolve differently. */
function spelledKey(type: TypeRef): string {
  if (!type.args) return type.written ? `${type.id}=${type.written.id}` : typeKey(type);
  return `${type.id}=${type.written?.id ?? ''}<${type.args.map((arg) => (arg.defaulted ? '~' : '') + spelledKey(arg)).join()}>`;
}

function resolutionOf(matches: readonly Candidate[], fit: number = Fit.named): Resolution {
  const settled =
    matches.length < 2 ? matches : settle(matches).toSorted((a, b) => (b.priority ?? 0) - (a.priority ?? 0));
  return { matches, settled, fit, listed: settled };
}
