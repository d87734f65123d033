import {
  Annotations,
  appendTo,
  formatAnnotation,
  formatType,
  simpleName,
  type AnnotatedType,
  type Candidate,
  type Location,
  type Plan,
  type Requirement,
  type TypeId,
  type TypeRef,
} from '#model';
import { DEFAULT, withImpliedQualifiers } from '../annotation-table.js';
import type { Definitions } from '../definition/define-beans.js';
import { hasBeanDefiningAnnotation } from '../definition/class-bean.js';
import { has } from '../definition/members.js';
import { withAnyFurtherQualifier, type BeanResolver } from '../resolvers/bean-resolver.js';
import { acceptsEverything } from '../types/assignability.js';
import { hasQualifiers, hasType, isResolvable } from '../resolvers/matching.js';
import { selfType } from '../types/type-hierarchy.js';
import { explainOmission, NOT_SCANNED } from './omissions.js';
import type { Vocabulary } from '../vocabulary.js';

export const MAX_ROWS = 8;
const NO_SCOPE = 'has no scope: add @ApplicationScoped';

/** A row of the table under a problem. */
export interface Remark extends Location {
  readonly label: string;
  readonly note: string;
}

/** The first rows of a table, and the number of all. */
export interface Remarks {
  readonly first: readonly Remark[];
  readonly total: number;
}

/** The beans of a type, and those of other types with its name. */
interface BeansAndNamesakes {
  readonly beans: readonly Candidate[];
  readonly namesakes: readonly (readonly [TypeId, Candidate])[];
}

/** Something that has types and qualifiers like a bean, and that resolution does not see. */
interface Unavailable extends Pick<Candidate, 'label' | 'types' | 'qualifiers'>, Location {
  readonly reason: string;
}

export type KnownClasses = { readonly [K in 'beans' | 'disabled' | 'others']: Readonly<Definitions[K]> };

/** The qualifiers that tell a bean from others. */
export function describeQualifiers({ qualifiers }: Pick<Candidate, 'qualifiers'>): string {
  return qualifiers
    .filter(({ id }) => id !== Annotations.Any)
    .map(formatAnnotation)
    .join(' ');
}

/** Finds what the user may have meant by a requirement that no bean satisfies. */
export class NearMisses {
  readonly #vocabulary: Vocabulary;
  readonly #resolver: BeanResolver;
  readonly #classes: () => KnownClasses;
  readonly #kin = new Map<TypeId, BeansAndNamesakes>();
  #scopeless: Map<string, Unavailable[]> | undefined;
  #unavailable: Map<TypeId, Unavailable[]> | undefined;

  constructor(vocabulary: Vocabulary, resolver: BeanResolver, classes: () => KnownClasses) {
    this.#vocabulary = vocabulary;
    this.#resolver = resolver;
    this.#classes = classes;
  }

  /** Only the rows that are shown are worked out, so that thousands of near misses cost no more than a few. */
  of(requirement: Requirement): Remarks {
    const { id } = requirement.type;
    const { beans, namesakes } = this.#kinOf(id);
    const unavailable = this.#index().get(id) ?? [];
    const first = [
      ...beans
        .slice(0, MAX_ROWS)
        .map((bean) => remark(bean, this.#difference(bean, requirement) ?? 'matches')),
      ...unavailable.slice(0, MAX_ROWS).map((found) => this.#remarkOn(found, requirement)),
      ...namesakes
        .slice(0, MAX_ROWS)
        .map(([other, bean]) =>
          remark(bean, `is another ${simpleName(id)}: ${this.#vocabulary.names.keyFor(other)}`),
        ),
    ];
    return { first: first.slice(0, MAX_ROWS), total: beans.length + unavailable.length + namesakes.length };
  }

  /** The classes that have the type and the qualifiers, and only lack a scope. */
  forgotten(requirement: Requirement): Remarks {
    const { annotations } = this.#vocabulary;
    if (!this.#scopeless) {
      this.#scopeless = new Map();
      for (const [id, all] of this.#index())
        for (const found of all.filter(({ reason }) => reason.endsWith(NO_SCOPE)))
          for (const each of found.qualifiers)
            appendTo(this.#scopeless, `${id}\0${annotations.keyOf(each)}`, found);
    }
    const key = `${requirement.type.id}\0${annotations.keyOf(requirement.qualifiers[0] ?? DEFAULT)}`;
    const found = (this.#scopeless.get(key) ?? []).filter((each) => !this.#difference(each, requirement));
    return {
      first: found.slice(0, MAX_ROWS).map((each) => this.#remarkOn(each, requirement)),
      total: found.length,
    };
  }

  /** The line to add where an array is asked for, and there are beans of its element type. */
  arrayHint({ type, qualifiers }: Requirement): string[] {
    const element = type.id === 'Array' ? type.args?.[0] : undefined;
    if (!element || acceptsEverything(element)) return [];
    const { length } = this.#resolver.resolve(withAnyFurtherQualifier({ type: element, qualifiers })).listed;
    const name = formatType(element);
    return length === 0
      ? []
      : [`To inject every ${name} (${length} found), add @All, or inject an Instance<${name}>.`];
  }

  #kinOf(id: TypeId): BeansAndNamesakes {
    let kin = this.#kin.get(id);
    if (!kin) {
      const namesakes = this.#vocabulary.names
        .candidates(simpleName(id))
        .filter((other) => other !== id)
        .flatMap((other) => this.#resolver.withRawType(other).map((bean) => [other, bean] as const));
      this.#kin.set(id, (kin = { beans: this.#resolver.withRawType(id), namesakes }));
    }
    return kin;
  }

  #remarkOn(found: Unavailable, requirement: Requirement): Remark {
    const difference = this.#difference(found, requirement);
    return remark(found, difference ? `${difference}, and ${found.reason}` : `matches, but ${found.reason}`);
  }

  #difference(
    bean: Pick<Candidate, 'types' | 'qualifiers'>,
    { type, qualifiers }: Requirement,
  ): string | undefined {
    if (!hasType(this.#vocabulary, bean, type) && bean.types[0]?.uninferred)
      return 'has type arguments that only the compiler can infer: declare its type';
    if (!hasType(this.#vocabulary, bean, type))
      return `is a ${formatType(bean.types.find(({ id }) => id === type.id)!)}`;
    const matches = hasQualifiers(this.#vocabulary, bean, qualifiers.length > 0 ? qualifiers : [DEFAULT]);
    return matches ? undefined : `has ${describeQualifiers(bean)}`;
  }

  #index(): Map<TypeId, Unavailable[]> {
    if (this.#unavailable) return this.#unavailable;
    const index = (this.#unavailable = new Map<TypeId, Unavailable[]>());
    const add = (found: Unavailable): void => {
      for (const id of new Set(found.types.map((type) => type.id))) appendTo(index, id, found);
    };
    const { beans, disabled, others } = this.#classes();
    for (const { bean, reason } of disabled) if (isResolvable(bean)) add({ ...bean, reason });
    const unscanned = [...this.#vocabulary.types.declarations()].filter(
      (type): type is AnnotatedType =>
        type.kind === 'class' && type.omission !== undefined && type.annotations !== undefined && !type.mixin,
    );
    for (const type of new Set([...others, ...unscanned])) this.#fromClass(type).forEach(add);
    for (const bean of beans) {
      if (bean.kind !== 'class') continue;
      if (bean.role === 'assisted')
        add({ ...bean, reason: 'is made by a factory: inject the type in its @CreatedWith' });
      if (bean.role !== 'bean' || !has(bean, Annotations.Typed)) continue;
      const hidden = this.#closure(selfType(bean.type)).filter(
        ({ id }) => !bean.types.some((type) => type.id === id),
      );
      add({ ...bean, types: hidden, reason: 'its @Typed leaves this type out' });
    }
    return index;
  }

  #fromClass(type: AnnotatedType): Unavailable[] {
    if (type.abstract) return [];
    const { file } = type;
    const reason = has(type, Annotations.Vetoed)
      ? 'is vetoed'
      : (explainOmission(type) ?? this.#withoutScan(type) ?? NO_SCOPE);
    const qualifiersOf = (annotations: AnnotatedType['annotations']): Candidate['qualifiers'] =>
      withImpliedQualifiers(this.#vocabulary.annotations.ofKind(annotations, 'qualifier'));
    const producers = (type.members ?? [])
      .filter((member) => member.type && has(member, Annotations.Produces))
      .map((member) => ({
        label: `${type.name}.${member.name}`,
        types: this.#closure(member.type!),
        qualifiers: qualifiersOf(member.annotations),
        reason: `its class ${reason}`,
        file,
        line: member.line,
      }));
    const types = this.#closure(selfType(type));
    return [
      { label: type.name, types, qualifiers: qualifiersOf(type.annotations), reason, file, line: type.line },
      ...producers,
    ];
  }

  /** For a class that the program has passed in as a key, and that no scan has seen. */
  #withoutScan(type: AnnotatedType): string | undefined {
    return type.file === undefined && hasBeanDefiningAnnotation(this.#vocabulary, type)
      ? NOT_SCANNED
      : undefined;
  }

  /** A line to add where the type itself comes from a place whose beans nobody has looked for. */
  placeHint({ type }: Requirement): string[] {
    const declaration = this.#vocabulary.types.get(type.id);
    const isHidden = declaration?.omission === 'package' || declaration?.omission === 'unlisted';
    return isHidden
      ? [`If a class beside it has a scope already: ${declaration.name} ${explainOmission(declaration)}.`]
      : [];
  }

  #closure(type: TypeRef): TypeRef[] {
    return this.#vocabulary.types.closure(type);
  }
}

function remark({ label, file, line }: Location & { label: string }, note: string): Remark {
  return { label, file, line, note };
}

/** Where to look for near misses. No list of the classes that are not beans is kept, since only an error needs one. */
export function knownClassesOf(plan: Plan, { types }: Vocabulary): KnownClasses {
  const [beans, disabled] = [plan.beans(), plan.disabled()];
  const all = [...beans, ...disabled.map(({ bean }) => bean)];
  const ofBeans = new Set(all.map((bean) => (bean.kind === 'class' ? bean.type.id : undefined)));
  const classes = [...types.declarations()].filter((type) => type.kind === 'class');
  return { beans, disabled, others: classes.filter((type) => !type.released && !ofBeans.has(type.id)) };
}
