import { DeploymentError, SinterError } from '#api';
import type { Problem } from '#model';
import { formatProblem } from '#boot';
import { paint } from './terminal.js';

/** What an error stands for. One that is not Sinter's, such as an extension's on import, keeps its stack. */
export function problemsOf(error: unknown): readonly Problem[] {
  if (error instanceof DeploymentError) return error.problems;
  if (error instanceof SinterError) return [{ code: error.code, message: error.message }];
  return [{ code: 'command-failed', message: (error instanceof Error && error.stack) || String(error) }];
}

export function listProblems(problems: readonly Problem[], root: string | undefined): string[] {
  return problems.map((problem, index) => `${paint('red', `${index + 1})`)} ${formatProblem(problem, root)}`);
}

export function listWarnings(warnings: readonly Problem[], root: string | undefined): string[] {
  return warnings.map((warning) => `${paint('yellow', 'Warning:')} ${formatProblem(warning, root)}`);
}
