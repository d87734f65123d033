import { resolve } from 'node:path';
import { DeploymentError } from '#api';
import { readTextFile } from '#discovery';
import type { Problem } from '#model';

const MAX_SHOWN = 100;
const MAX_LINE = 160;

export function count(amount: number, noun: string): string {
  return `${amount.toLocaleString('en-US')} ${noun}${amount === 1 ? '' : 's'}`;
}

export function inSourceOrder(problems: readonly Problem[]): Problem[] {
  const compare = (a = '', b = ''): number => (a < b ? -1 : a > b ? 1 : 0);
  return problems.toSorted(
    (a, b) => compare(a.file, b.file) || (a.line ?? 0) - (b.line ?? 0) || (a.column ?? 0) - (b.column ?? 0),
  );
}

/** One problem: its cause, its line of source if `root` still has it, and the rest of its message. */
export function formatProblem(problem: Problem, root: string | undefined): string {
  const [cause, ...details] = problem.message.split('\n');
  const place = [problem.file, problem.line, problem.column].filter((part) => part !== undefined).join(':');
  const source = root === undefined ? undefined : sourceLine(root, problem);
  const excerpt = place ? [place, ...(source === undefined ? [] : [`${problem.line} | ${source}`])] : [];
  const blocks = [excerpt, details].filter((lines) => lines.length > 0);
  return [
    `[${problem.code}] ${cause}`,
    ...blocks.map((lines) => lines.map((line) => `   ${line}`).join('\n')),
  ].join('\n\n');
}

function sourceLine(root: string, { file, line }: Problem): string | undefined {
  if (file === undefined || line === undefined) return undefined;
  try {
    const text = readTextFile(resolve(root, file)).split(/\r\n|[\n\r\u2028\u2029]/)[line - 1];
    return text && text.length > MAX_LINE ? `${text.slice(0, MAX_LINE)}...` : text;
  } catch {
    // A deployed app may have no sources.
    return undefined;
  }
}

/** `beans` is left out where the boot did not get as far as counting them. */
export function deploymentError(
  found: readonly Problem[],
  root: string | undefined,
  beans?: number,
): DeploymentError {
  const problems = inSourceOrder(found);
  const heading = `Sinter found ${count(problems.length, 'problem')}${beans === undefined ? '' : ` in ${count(beans, 'bean')}`}.`;
  const entries = problems
    .slice(0, MAX_SHOWN)
    .map((problem, index) => `${index + 1}) ${formatProblem(problem, root)}`);
  if (problems.length > MAX_SHOWN)
    entries.push(`The error's problems property holds these and ${problems.length - MAX_SHOWN} more.`);
  const error = new DeploymentError(problems, [heading, ...entries].join('\n\n'));
  // The frames of the boot say nothing about the problems, and would read as part of the last.
  const frames = (error.stack ?? '').split(error.message).at(-1)!.split('\n').slice(1);
  const callers = frames.filter(
    (frame) => !/[\\/]packages[\\/](?:boot|runtime)[\\/](?:dist|src)[\\/]|\(node:internal\//.test(frame),
  );
  error.stack = `${error.name}: ${error.message}\n\n${(callers.length > 0 ? callers : frames.slice(-1)).join('\n')}`;
  return error;
}

export function emitWarnings(warnings: readonly Problem[], root: string | undefined): void {
  for (const warning of warnings) process.emitWarning(formatProblem(warning, root), 'SinterWarning');
}
