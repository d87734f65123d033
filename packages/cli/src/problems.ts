import { DeploymentError, SinterError } from '#api';
import type { Problem } from '#model';
import { count, listByCause } from '#boot';
import { paint } from './terminal.js';

/** What an error stands for. One that is not Sinter's, such as an extension's on import, keeps its stack. */
export function problemsOf(error: unknown): readonly Problem[] {
  if (error instanceof DeploymentError) return error.problems;
  if (error instanceof SinterError) return [{ code: error.code, message: error.message }];
  return [{ code: 'command-failed', message: (error instanceof Error && error.stack) || String(error) }];
}

/** The heading with the summary, and then each entry. */
export function listProblems(
  heading: string,
  problems: readonly Problem[],
  root: string,
  whole: boolean,
): string[] {
  const { summary, entries, hidden } = listByCause(problems, root, whole);
  return [
    [heading, ...summary].join('\n'),
    ...entries.map((entry, index) => `${paint('red', `${index + 1})`)} ${entry}`),
    ...howToSee(hidden, 'more problem'),
  ];
}

export function listWarnings(warnings: readonly Problem[], root: string, whole: boolean): string[] {
  const { entries, hidden } = listByCause(warnings, root, whole);
  return [
    ...entries.map((entry) => `${paint('yellow', 'Warning:')} ${entry}`),
    ...howToSee(hidden, 'more warning'),
  ];
}

function howToSee(hidden: number, noun: string): string[] {
  return hidden === 0 ? [] : [`Add --all to see ${count(hidden, noun)}.`];
}
