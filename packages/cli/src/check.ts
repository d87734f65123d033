import type { Problem } from '#model';
import { count, inSourceOrder } from '#boot';
import type { Outcome } from './command.js';
import { inspectProject } from './inspection.js';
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
    const { problems, findings, modules, beans, kept, deployment } = await inspectProject(root);
    return {
      problems,
      warnings: inSourceOrder(findings.warnings),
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

/** Warnings go to stderr. */
export function reportVerdict({ problems, warnings, read }: Verdict, root: string): Outcome {
  for (const warning of listWarnings(warnings, root)) note(`${warning}\n`);
  const failed = problems.length > 0;
  const among = read ? ` in ${count(read.beans, 'bean')}` : '';
  const heading = failed
    ? paint('red', `Sinter found ${count(problems.length, 'problem')}${among}.`)
    : paint('green', `No problems${among}${read?.unused ? ` (${read.unused} unused)` : ''}.`);
  return { data: { problems }, text: [heading, ...listProblems(problems, root)].join('\n\n'), failed };
}
