import { problem, type ErrorCode, type Location, type Problem, type Table, type TypeId } from '#model';
import { AnnotationTable } from './annotation-table.js';
import { TypeHierarchy, type HierarchyTables } from './types/type-hierarchy.js';
import { TypeNames } from './types/type-names.js';

/** The types and annotations that one container's beans are described in. */
export interface Vocabulary {
  readonly types: TypeHierarchy;
  readonly names: TypeNames;
  readonly annotations: AnnotationTable;
}

export function createVocabulary(
  parent?: Vocabulary,
  stored?: HierarchyTables & { readonly byName: Table<TypeId[]> },
): Vocabulary {
  const types = new TypeHierarchy(parent?.types, stored);
  return {
    types,
    names: new TypeNames(types, parent?.names, stored?.byName),
    annotations: parent?.annotations ?? new AnnotationTable(),
  };
}

/** Collects what is wrong, so that it can all be reported at once. */
export class Findings {
  readonly problems: Problem[] = [];
  readonly warnings: Problem[] = [];
  readonly #seen = new Set<string>();

  problem(code: ErrorCode, message: string, location?: Location): void {
    this.#add(this.problems, problem(code, message, location));
  }

  warning(code: ErrorCode, message: string, location?: Location): void {
    this.#add(this.warnings, problem(code, message, location));
  }

  /** Adds a line to each problem from the index `first` on. */
  addRemark(first: number, remark: string): void {
    const found = this.problems.splice(first);
    for (const each of found) this.problems.push({ ...each, message: `${each.message}\n${remark}` });
  }

  // A mistake in a base class is met once for each subclass.
  #add(list: Problem[], found: Problem): void {
    const key = [found.code, found.file, found.line, found.column, found.message.split('\n', 1)[0]].join(
      '\0',
    );
    if (this.#seen.has(key)) return;
    this.#seen.add(key);
    list.push(found);
  }
}

/** What each step of definition and validation works with. */
export interface Workspace extends Vocabulary {
  readonly findings: Findings;
}
