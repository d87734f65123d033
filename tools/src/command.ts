import { spawnSync } from 'node:child_process';

/** Runs a program to its end and returns what it printed. A failure throws, with all of its output. */
export function runCommand(
  directory: string,
  program: string,
  args: readonly string[],
  env: NodeJS.ProcessEnv = process.env,
): string {
  const { status, signal, error, stdout, stderr } = spawnSync(program, args, {
    cwd: directory,
    env,
    encoding: 'utf8',
    maxBuffer: Infinity,
    // A process that never exits, such as one kept alive by a thread, must fail rather than hang CI.
    timeout: 600_000,
  });
  if (status === 0 && !error) return stdout;
  const outcome = error?.message ?? signal ?? `exit code ${status}`;
  throw new Error(
    `${[program, ...args].join(' ')} failed in ${directory} (${outcome})\n${stdout ?? ''}${stderr ?? ''}`,
  );
}
