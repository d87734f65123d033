// Workspaces as nx's own generators make them: one library, and an app for each executor.
import { readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { writeProject } from '../../src/project.js';
import { CORE, RESULT, shop, withoutExtensions } from './app.js';
import { consumerAt, NPM_INSTALL, TARBALL, under, type Consumer } from './consumer.js';
import { installation } from './installations.js';

const QUIET = {
  CI: 'true',
  NX_DAEMON: 'false',
  NX_NO_CLOUD: 'true',
  NX_TUI: 'false',
  NX_SKIP_NX_CACHE: 'true',
};
const PLAIN = ['--linter=none', '--unitTestRunner=none', '--no-interactive'];

function generate(directory: string, usesWorkspaces: boolean): void {
  const workspaces = usesWorkspaces ? ['apps/*', 'libs/*'] : undefined;
  writeProject(directory, {
    'package.json': JSON.stringify({ name: '@acme/source', private: true, workspaces }),
    'nx.json': '{}',
  });
  const { exec } = consumerAt(directory, directory, QUIET);
  exec(
    'npm',
    ...NPM_INSTALL,
    '--save-dev',
    ...['nx', '@nx/js', '@nx/node', '@nx/esbuild', '@nx/webpack'].map((name) => `${name}@24`),
  );
  exec(
    'nx',
    'g',
    '@nx/js:init',
    ...(usesWorkspaces ? ['--addTsPlugin'] : []),
    '--formatter=none',
    '--no-interactive',
  );
  exec('nx', 'g', '@nx/js:library', 'libs/core', '--bundler=tsc', '--importPath=@acme/core', ...PLAIN);
  // The generator of applications offers no tsc.
  exec('nx', 'g', '@nx/js:library', 'apps/tsc', '--bundler=tsc', ...PLAIN);
  for (const bundler of ['esbuild', 'webpack'])
    exec(
      'nx',
      'g',
      '@nx/node:application',
      `apps/${bundler}`,
      `--bundler=${bundler}`,
      '--framework=none',
      '--e2eTestRunner=none',
      ...PLAIN,
    );
}

describe.each(['paths', 'workspaces'])('nx with %s', (style) => {
  const usesWorkspaces = style === 'workspaces';
  let installed;
  let workspace: Consumer;
  const edit = (file, change) =>
    writeFileSync(join(workspace.path, file), change(readFileSync(join(workspace.path, file), 'utf8')));
  const editJson = (file, change) => edit(file, (text) => JSON.stringify(change(JSON.parse(text))));

  beforeAll(() => {
    installed = installation(TARBALL, `nx ${style}`, (directory) => generate(directory, usesWorkspaces));
    workspace = consumerAt(installed.path, installed.path, QUIET);
    const adapt = usesWorkspaces ? (files) => files : withoutExtensions;
    writeProject(workspace.path, adapt(under('libs/core/src', CORE)));
    editJson('tsconfig.base.json', (base) => ({
      ...base,
      compilerOptions: {
        ...base.compilerOptions,
        target: 'es2022',
        experimentalDecorators: true,
        noUnusedLocals: false,
      },
    }));
    for (const app of ['tsc', 'esbuild', 'webpack']) {
      writeProject(workspace.path, adapt(under(`apps/${app}/src`, shop('legacy', '@acme/core'))));
      rmSync(join(workspace.path, `apps/${app}/sinter.config.json`), { force: true });
      if (usesWorkspaces)
        editJson(`apps/${app}/package.json`, (manifest) => ({
          ...manifest,
          dependencies: { ...manifest.dependencies, '@acme/core': '*' },
        }));
    }
    if (usesWorkspaces) workspace.exec('nx', 'sync');
  }, 900_000);
  afterAll(() => installed?.[Symbol.dispose]());

  /** Workspaces need nothing. A library behind `paths` needs the one setting that the report names. */
  function expectToRun(app: string, run: () => string): void {
    if (!usesWorkspaces) {
      expect(run).toThrow(/set discovery\.followImports to true/);
      writeProject(workspace.path, {
        [`apps/${app}/sinter.config.json`]: '{ "discovery": { "followImports": true } }',
      });
    }
    expect(run()).toContain(RESULT);
  }

  test('tsc', () => {
    workspace.exec('nx', 'build', 'tsc');
    if (usesWorkspaces) return expectToRun('tsc', () => workspace.node('apps/tsc/dist/main.js'));
    // Only this executor of nx leads the imports of a library to its build.
    const serve = {
      executor: '@nx/js:node',
      options: { buildTarget: 'tsc:build', watch: false, inspect: false },
    };
    editJson('apps/tsc/project.json', (project) => {
      project.targets.build.options.main = 'apps/tsc/src/main.ts';
      return { ...project, targets: { ...project.targets, serve } };
    });
    expectToRun('tsc', () => workspace.exec('nx', 'serve', 'tsc'));
  }, 300_000);

  test('esbuild', () => {
    workspace.exec('nx', 'build', 'esbuild');
    expectToRun('esbuild', () =>
      workspace.node(usesWorkspaces ? 'apps/esbuild/dist/main.js' : 'dist/apps/esbuild/main.js'),
    );
  }, 300_000);

  test('webpack', () => {
    const plugin = `\nmodule.exports.plugins.push(require('sinter-di/plugin').sinter.webpack());`;
    edit('apps/webpack/webpack.config.js', (text) => text.replace(plugin, '') + plugin);
    expectToRun('webpack', () => {
      workspace.exec('nx', 'build', 'webpack');
      return workspace.node(usesWorkspaces ? 'apps/webpack/dist/main.js' : 'dist/apps/webpack/main.js');
    });
  }, 300_000);
});
