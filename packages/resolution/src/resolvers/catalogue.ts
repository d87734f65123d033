import { groupBy, type Candidate, type Table } from '#model';
import { isResolvable } from './matching.js';
import { groupByType } from './type-index.js';

/** The beans that a resolver chooses from. Each part is made, or decoded, when it is first needed. */
export interface Catalogue {
  all(): readonly Candidate[];
  /** By the id of each of their types. */
  byType(): Table<readonly Candidate[]>;
  byName(): Table<readonly Candidate[]>;
}

export function catalogueOf(candidates: readonly Candidate[]): Catalogue {
  const beans = candidates.filter(isResolvable);
  let byType: Table<readonly Candidate[]> | undefined;
  let byName: Table<readonly Candidate[]> | undefined;
  return {
    all: () => beans,
    byType: () => (byType ??= groupByType(beans)),
    byName: () =>
      (byName ??= groupBy(
        beans.filter(({ name }) => name !== undefined),
        ({ name }) => name!,
      )),
  };
}
