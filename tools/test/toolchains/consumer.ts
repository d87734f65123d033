// A user's project, and the commands that a user would run in it.
import { mkdtempSync, realpathSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { inject, onTestFinished } from 'vitest';
import { runCommand } from '../../src/command.js';
import { writeProject } from '../../src/project.js';

export type Files = Record<string, string>;

export const { tarball: TARBALL, installation: INSTALLATION } = inject('toolchains');

// By path, because the aliased packages fight over `node_modules/.bin`.
const SCRIPTS = {
  attw: '@arethetypeswrong/cli/dist/index.js',
  pnpm: 'pnpm/bin/pnpm.cjs',
  publint: 'publint/src/cli.js',
  sinter: 'sinter-di/packages/cli/dist/index.js',
  swc: '@swc/cli/bin/swc.js',
  'tsc 5.9': 'typescript5/bin/tsc',
  'tsc 7': 'typescript7/bin/tsc',
  tsx: 'tsx/dist/cli.mjs',
  vitest: 'vitest/vitest.mjs',
};

export type Tool = keyof typeof SCRIPTS;

export const NPM_INSTALL = ['install', '--no-audit', '--no-fund', '--prefer-offline'];

/** Without what this test run, and the npm script around it, have added. */
export const ENVIRONMENT = {
  ...Object.fromEntries(
    Object.entries(process.env).filter(([name]) => !/^(VITEST|NODE_(ENV|PATH)$|FORCE_COLOR$)/.test(name)),
  ),
  NO_COLOR: '1',
};

export function nodeOf(version: 20 | 22 | 24): string {
  return join(INSTALLATION, `node_modules/node${version}/bin/node`);
}

export interface Consumer {
  readonly path: string;
  /** Each of these returns what was printed, and throws it on a failure. */
  run(tool: Tool, ...args: string[]): string;
  node(...args: string[]): string;
  exec(program: string, ...args: string[]): string;
}

/** By default the project is below the shared installation, and so finds its packages. */
export function consumer(files: Files, parent = INSTALLATION): Consumer {
  const path = realpathSync(mkdtempSync(join(parent, 'sinter-consumer-')));
  onTestFinished(() => rmSync(path, { recursive: true, force: true }));
  writeProject(path, files);
  const exec = (program: string, ...args: string[]): string =>
    runCommand(path, program, args, ENVIRONMENT).trim();
  const node = (...args: string[]): string => exec(process.execPath, ...args);
  return {
    path,
    exec,
    node,
    run: (tool, ...args) => node(join(INSTALLATION, 'node_modules', SCRIPTS[tool]), ...args),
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
