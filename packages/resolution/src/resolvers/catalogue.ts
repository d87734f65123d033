import { groupBy, type Candidate, type Catalogue, type Table } from '#model';
import { isResolvable } from './matching.js';
import { groupByType } from './type-index.js';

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
