// Node cannot unload a module, so whatever has to see a project afresh gets a process of its own.
import { fork } from 'node:child_process';
import { SinterError } from '#api';
import { exit } from './terminal.js';

const KEPT_OUTPUT = 2000;

/** Runs one of the package's entry points, and resolves to its answer once it has ended. */
export function ask<Answer>(
  script: string,
  question: object,
  { signal, cwd, quiet = false }: { signal: AbortSignal; cwd?: string; quiet?: boolean },
): Promise<Answer> {
  return new Promise((resolve, reject) => {
    const child = fork(new URL(script, import.meta.url), [JSON.stringify(question)], {
      stdio: quiet ? ['ignore', 'ignore', 'pipe', 'ipc'] : ['ignore', 2, 2, 'ipc'],
      signal,
      killSignal: 'SIGKILL',
      cwd,
    });
    let answer: Answer | undefined;
    let output = '';
    child.stderr?.on('data', (chunk: Buffer) => (output = (output + chunk.toString()).slice(-KEPT_OUTPUT)));
    child.on('message', (message: { sinterAnswer?: Answer } | null) => {
      // The app may send messages too, as it would to a process manager.
      if (!message?.sinterAnswer) return;
      answer = message.sinterAnswer;
      child.send('done', () => {});
    });
    child.on('error', (error) => signal.aborted || reject(error));
    child.on('exit', (code, killedBy) => {
      if (answer) return resolve(answer);
      const message = `The project's code ended its process early (${killedBy ?? `exit code ${code}`}).\n${output}`;
      reject(new SinterError('command-failed', message.trim()));
    });
  });
}

/** The other end of `ask`. `cleanUp` gets a second, and then the process ends whatever is still open. */
export async function answer(
  work: (question: never) => Promise<object>,
  cleanUp: () => Promise<void> | undefined = () => undefined,
): Promise<void> {
  process.on('disconnect', () => process.exit());
  const sinterAnswer = await work(JSON.parse(process.argv[2]!) as never);
  await new Promise((received) => {
    process.once('message', received);
    process.send!({ sinterAnswer });
  });
  setTimeout(exit, 1000);
  await cleanUp();
  exit();
}
