import { DeploymentError } from '#api';
import type { Problem } from '#model';
import { count, inSourceOrder, listByCause } from './entries.js';

/** `beans` is left out where the boot did not get as far as counting them. */
export function deploymentError(
  found: readonly Problem[],
  root: string | undefined,
  beans?: number,
): DeploymentError {
  const problems = inSourceOrder(found);
  const heading = `Sinter found ${count(problems.length, 'problem')}${beans === undefined ? '' : ` in ${count(beans, 'bean')}`}.`;
  const { summary, entries, hidden } = listByCause(problems, root);
  const blocks = [
    [heading, ...summary].join('\n'),
    ...entries.map((entry, index) => `${index + 1}) ${entry}`),
  ];
  if (hidden > 0)
    blocks.push(
      `The error's problems property holds these and ${hidden} more. "sinter check --all" lists them all.`,
    );
  const error = new DeploymentError(problems, blocks.join('\n\n'));
  // The frames of the boot say nothing about the problems, and would read as part of the last.
  const frames = (error.stack ?? '').split(error.message).at(-1)!.split('\n').slice(1);
  const callers = frames.filter(
    (frame) => !/[\\/]packages[\\/](?:boot|runtime)[\\/](?:dist|src)[\\/]|\(node:internal\//.test(frame),
  );
  error.stack = `${error.name}: ${error.message}\n\n${(callers.length > 0 ? callers : frames.slice(-1)).join('\n')}`;
  return error;
}

export function emitWarnings(warnings: readonly Problem[], root: string | undefined): void {
  if (warnings.length === 0) return;
  const { entries, hidden } = listByCause(warnings, root);
  const rest =
    hidden > 0
      ? [`report().warnings holds these and ${hidden} more. "sinter check --all" lists them all.`]
      : [];
  for (const entry of [...entries, ...rest]) process.emitWarning(entry, 'SinterWarning');
}
