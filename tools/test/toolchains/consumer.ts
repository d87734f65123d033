// A user's project, and the commands that a user would run in it.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, realpathSync, rmSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { afterAll, beforeAll, expect, inject, onTestFinished, vi } from 'vitest';
import { runCommand } from '../../src/command.js';
import { writeProject } from '../../src/project.js';
import { installBeside } from './installations.js';

export type Files = Record<string, string>;

export const { tarball: TARBALL, installation: INSTALLATION } = inject('toolchains');

// By path, because the aliased packages fight over `node_modules/.bin`.
const SCRIPTS = {
  attw: '@arethetypeswrong/cli/dist/index.js',
  pnpm: 'pnpm/bin/pnpm.cjs',
  publint: 'publint/src/cli.js',
  sinter: 'sinter-di/packages/cli/dist/index.js',
  swc: '@swc/cli/bin/swc.js',
  'tsc 5.4': 'typescript54/bin/tsc',
  'tsc 6': 'typescript6/bin/tsc',
  'tsc 5.9': 'typescript5/bin/tsc',
  'tsc 7': 'typescript7/bin/tsc',
  tsx: 'tsx/dist/cli.mjs',
  vitest: 'vitest/vitest.mjs',
  yarn: '@yarnpkg/cli-dist/bin/yarn.js',
};

export type Tool = keyof typeof SCRIPTS;

export { NPM_INSTALL } from './installations.js';

/** Without what this test run, and the npm script around it, have added. */
export const ENVIRONMENT = {
  ...Object.fromEntries(
    Object.entries(process.env).filter(([name]) => !/^(VITEST|NODE_(ENV|PATH)$|FORCE_COLOR$)/.test(name)),
  ),
  NO_COLOR: '1',
  // No tool is to call home.
  DENO_NO_UPDATE_CHECK: '1',
  DO_NOT_TRACK: '1',
  NEXT_TELEMETRY_DISABLED: '1',
  NO_UPDATE_NOTIFIER: '1',
  YARN_ENABLE_TELEMETRY: '0',
};

export function nodeOf(version: 20 | 22 | 24): string {
  return join(INSTALLATION, `node_modules/node${version}/bin/node`);
}

export interface Running {
  /** Waits for text to be printed, after the last that was waited for. */
  sees(text: string): Promise<void>;
  readonly output: () => string;
}

/** An installation of its own for the tests around the call, for packages that cannot share one with the others. */
export function beside(...packages: string[]): (files: Files) => Consumer {
  let installed;
  beforeAll(() => void (installed = installBeside(TARBALL, packages)), 600_000);
  afterAll(() => installed?.[Symbol.dispose]());
  return (files) => consumer(files, installed.path);
}

export interface Consumer {
  readonly path: string;
  /** Each of these returns what was printed, and throws it on a failure. */
  run(tool: Tool, ...args: string[]): string;
  node(...args: string[]): string;
  /** The programs of the installation are on the path. */
  readonly exec: (program: string, ...args: string[]) => string;
  /** Starts a program that keeps running. It ends with the test. */
  start(program: string, ...args: string[]): Running;
}

/** By default the project is below the shared installation, and so finds its packages. */
export function consumer(files: Files, parent = INSTALLATION): Consumer {
  const path = realpathSync(mkdtempSync(join(parent, 'sinter-consumer-')));
  onTestFinished(() => rmSync(path, { recursive: true, force: true }));
  writeProject(path, files);
  return consumerAt(path, parent);
}

export function consumerAt(path: string, parent: string, variables = {}): Consumer {
  const env = {
    ...ENVIRONMENT,
    PATH: join(parent, 'node_modules/.bin') + delimiter + process.env.PATH,
    ...variables,
  };
  const exec = (program: string, ...args: string[]): string => runCommand(path, program, args, env).trim();
  const node = (...args: string[]): string => exec(process.execPath, ...args);
  return {
    path,
    exec,
    node,
    start: (program, ...args) => start(path, env, program, args),
    run: (tool, ...args) => node(join(INSTALLATION, 'node_modules', SCRIPTS[tool]), ...args),
  };
}

function start(cwd, env, program, args): Running {
  // In a group of its own, so that what it has started ends with it.
  const child = spawn(program, args, { cwd, env, detached: true, stdio: ['ignore', 'pipe', 'pipe'] });
  const closed = once(child, 'close');
  onTestFinished(async () => {
    if (child.exitCode === null) process.kill(-child.pid!, 'SIGINT');
    await closed;
  });
  let output = '';
  let seen = 0;
  for (const stream of [child.stdout, child.stderr]) stream.on('data', (data) => (output += data));
  return {
    output: () => output,
    async sees(text) {
      await vi.waitFor(() => expect(output.slice(seen)).toContain(text), 40_000);
      seen = output.indexOf(text, seen) + text.length;
    },
  };
}

export function manifest(fields: object = {}): string {
  return JSON.stringify({ name: 'shop', version: '1.0.0', type: 'module', ...fields });
}

export function tsconfig(compilerOptions: object = {}, fields: object = {}): string {
  return JSON.stringify({
    compilerOptions: {
      target: 'es2022',
      module: 'nodenext',
      strict: true,
      skipLibCheck: true,
      rootDir: 'src',
      outDir: 'dist',
      ...compilerOptions,
    },
    include: ['src'],
    ...fields,
  });
}

export function under(directory: string, files: Files): Files {
  return Object.fromEntries(Object.entries(files).map(([path, text]) => [`${directory}/${path}`, text]));
}
