import { spawn } from 'node:child_process';
import { once } from 'node:events';
import type { Answer, Epilogue, Question } from 'tools/generator';
import { childEnvironment, type Variables } from '../child-environment.js';
import { nodeOf } from '../node.js';

export interface Boot extends Epilogue {
  /** From before the process is started until its answer arrives. */
  readonly milliseconds: number;
  readonly answer: Answer;
}

export interface Launch {
  readonly env?: Variables;
  /** Node's options and the script. Default: `dist/main.js`. */
  readonly command?: readonly string[];
  /** The major version of Node, if it is not this process's. */
  readonly node?: number | undefined;
}

/** Runs a generated app under plain Node, and waits until it has exited so that runs never overlap. */
export async function boot(
  directory: string,
  question: Question,
  { env, node, command = ['dist/main.js'] }: Launch = {},
): Promise<Boot> {
  let output = '';
  let milliseconds: number | undefined;

  const program = nodeOf(node);
  const start = performance.now();
  const child = spawn(program, [...command, question], {
    cwd: directory,
    env: childEnvironment(env),
    stdio: ['ignore', 'pipe', 'inherit'],
    timeout: 600_000,
  });
  child.stdout.on('data', (chunk: Buffer) => {
    milliseconds ??= performance.now() - start;
    output += chunk.toString();
  });
  await once(child, 'close');

  // Any other output could have stopped the clock early.
  const [answer, epilogue, ...rest] = output.trimEnd().split('\n');
  if (child.exitCode !== 0 || milliseconds === undefined || !answer || !epilogue || rest.length > 0) {
    throw new Error(
      `The app in ${directory} ended with ${child.signalCode ?? child.exitCode}, having printed:\n${output}`,
    );
  }
  return { milliseconds, answer: JSON.parse(answer) as Answer, ...(JSON.parse(epilogue) as Epilogue) };
}
