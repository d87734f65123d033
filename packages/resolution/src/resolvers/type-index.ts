import {
  findInType,
  typeKey,
  UNKNOWN,
  type AnnotationRef,
  type Candidate,
  type Table,
  type TypeId,
  type TypeRef,
} from '#model';
import type { AnnotationTable } from '../annotation-table.js';

/** Up to this many beans of one type are simply tried in turn. */
const FEW = 8;

/** The beans of one common type, such as `Repository` or `string`, by argument and by qualifier. */
interface Subdivision {
  readonly byExactType: Map<string, Candidate[]>;
  /** The beans whose type arguments are not all known, and which may therefore match any exact type. */
  readonly generic: Candidate[];
  readonly byQualifier: Map<string, Candidate[]>;
}

export function groupByType(beans: readonly Candidate[]): Table<readonly Candidate[]> {
  const byType = new Map<TypeId, Candidate[]>();
  beans.forEach((bean) => bean.types.forEach((type) => append(byType, type.id, bean)));
  return byType;
}

/** Narrows the beans down to a few that may match, so that no resolution looks at them all. */
export class TypeIndex {
  readonly #annotations: AnnotationTable;
  readonly #byType: Table<readonly Candidate[]>;
  readonly #subdivisions = new Map<TypeId, Subdivision>();

  constructor(annotations: AnnotationTable, byType: Table<readonly Candidate[]>) {
    this.#annotations = annotations;
    this.#byType = byType;
  }

  withRawType(id: TypeId): readonly Candidate[] {
    return this.#byType.get(id) ?? [];
  }

  /** A superset of the matches, in the order of discovery. */
  narrow(type: TypeRef, qualifiers: readonly AnnotationRef[]): readonly Candidate[] {
    let narrowest = this.withRawType(type.id);
    if (narrowest.length <= FEW) return narrowest;
    const { byExactType, generic, byQualifier } = this.#subdivisions.get(type.id) ?? this.#subdivide(type.id);
    for (const qualifier of qualifiers) {
      const qualified = byQualifier.get(this.#annotations.keyOf(qualifier)) ?? [];
      if (qualified.length < narrowest.length) narrowest = qualified;
    }
    if (!this.#isExact(type)) return narrowest;
    const exact = byExactType.get(typeKey(type)) ?? [];
    if (exact.length + generic.length >= narrowest.length) return narrowest;
    return [...new Set([...exact, ...generic])].sort((a, b) => a.index - b.index);
  }

  #subdivide(id: TypeId): Subdivision {
    const subdivision: Subdivision = { byExactType: new Map(), generic: [], byQualifier: new Map() };
    for (const bean of this.withRawType(id)) {
      for (const qualifier of bean.qualifiers)
        append(subdivision.byQualifier, this.#annotations.keyOf(qualifier), bean);
      for (const type of bean.types) {
        if (type.id !== id) continue;
        if (this.#isExact(type)) append(subdivision.byExactType, typeKey(type), bean);
        else subdivision.generic.push(bean);
      }
    }
    this.#subdivisions.set(id, subdivision);
    return subdivision;
  }

  #isExact(type: TypeRef): boolean {
    return type.args !== undefined && !findInType(type, this.#isOpen);
  }

  readonly #isOpen = (part: TypeRef): boolean =>
    part.variable === true || part.defaulted === true || part.id === UNKNOWN.id;
}

function append<K>(lists: Map<K, Candidate[]>, key: K, bean: Candidate): void {
  const list = lists.get(key);
  if (!list) lists.set(key, [bean]);
  else if (list.at(-1) !== bean) list.push(bean);
}
