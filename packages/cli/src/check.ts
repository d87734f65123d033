import { resolve } from 'node:path';
import type { Problem } from '#model';
import { count, inSourceOrder } from '#boot';
import type { Outcome } from './command.js';
import { checkEmit } from './emit-check.js';
import { inspectProject } from './inspection.js';
import { checkKeys } from './key-check.js';
import { loadWiring } from './load-wiring.js';
import { listProblems, listWarnings, problemsOf } from './problems.js';
import { note, paint } from './terminal.js';

export interface Verdict {
  readonly problems: readonly Problem[];
  readonly warnings: readonly Problem[];
  /** Absent where the check did not get as far as the beans. */
  readonly read?: { readonly beans: number; readonly unused: number; readonly files: readonly string[] };
}

export async function check(root: string): Promise<Verdict> {
  try {
    const inspection = await inspectProject(root);
    const { problems, findings, modules, beans, kept, deployment } = inspection;
    const generated = modules.filter(({ wiring }) => wiring).map(({ file }) => resolve(root, file));
    // With other problems there is no wiring to compare with.
    const stale =
      generated.length > 0 && problems.length === 0
        ? await loadWiring().findStaleWiring(root, generated)
        : [];
    const emit = checkEmit(inspection);
    return {
      problems: inSourceOrder([...problems, ...stale, ...emit.problems]),
      warnings: inSourceOrder([...findings.warnings, ...emit.warnings, ...checkKeys(inspection)]),
      read: {
        beans: beans.length,
        unused: deployment.definitions.beans.length - kept.length,
        files: modules.map(({ file }) => file),
      },
    };
  } catch (error) {
    return { problems: problemsOf(error), warnings: [] };
  }
}

export interface ReportOptions {
  /** Warnings count as problems. */
  readonly strict: boolean;
  readonly all: boolean;
}

/** Warnings go to stderr. */
export function reportVerdict(verdict: Verdict, root: string, { strict, all }: ReportOptions): Outcome {
  const { read, warnings } = verdict;
  const problems = strict ? inSourceOrder([...verdict.problems, ...warnings]) : verdict.problems;
  if (!strict) for (const warning of listWarnings(warnings, root, all)) note(`${warning}\n`);
  const failed = problems.length > 0;
  const among = read ? ` in ${count(read.beans, 'bean')}` : '';
  const heading = failed
    ? paint('red', `Sinter found ${count(problems.length, 'problem')}${among}.`)
    : paint('green', `No problems${among}${read?.unused ? ` (${read.unused} unused)` : ''}.`);
  return { data: { problems }, text: listProblems(heading, problems, root, all).join('\n\n'), failed };
}
