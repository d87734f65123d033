import { tmpdir } from 'node:os';
import { expect, test } from 'vitest';
import { app, CORE, RESULT, shop } from './app.js';
import {
  consumer,
  consumerAt,
  INSTALLATION,
  manifest,
  NPM_INSTALL,
  TARBALL,
  tsconfig,
  under,
} from './consumer.js';

const SINTER = { 'sinter-di': `file:${TARBALL}` };

// These have installations of their own, in which Sinter finds only the dependencies that it declares.
test.each(['npm', 'pnpm'])('the beans of another package in a workspace of %s are found', (manager) => {
  const project = consumer(
    {
      'package.json': manifest({ name: 'root', private: true, workspaces: ['packages/*'] }),
      'pnpm-workspace.yaml': 'packages: [packages/*]',
      ...under('packages/core', {
        'package.json': manifest({
          name: '@acme/core',
          exports: './dist/index.js',
          dependencies: SINTER,
          sinter: {},
        }),
        'tsconfig.json': tsconfig({ declaration: true }),
        ...under('src', CORE),
      }),
      ...under('packages/shop', {
        'package.json': manifest({
          dependencies: { ...SINTER, '@acme/core': manager === 'npm' ? '*' : 'workspace:*' },
        }),
        'tsconfig.json': tsconfig(),
        ...under('src', shop('standard', '@acme/core')),
      }),
    },
    tmpdir(),
  );
  if (manager === 'npm') project.exec('npm', ...NPM_INSTALL);
  else project.run('pnpm', 'install', '--prefer-offline', '--no-frozen-lockfile');
  project.run('tsc 7', '-p', 'packages/core');
  project.run('tsc 7', '-p', 'packages/shop');

  expect(project.node('packages/shop/dist/main.js')).toBe(RESULT);
  expect(project.run('tsx', '--tsconfig', 'packages/shop/tsconfig.json', 'packages/shop/src/main.ts')).toBe(
    RESULT,
  );
});

/** A project under Yarn's Plug'n'Play, which has no node_modules, and keeps packages in zip files. */
function withYarn(files) {
  const { path, exec } = consumer({ ...files, 'yarn.lock': '' }, tmpdir());
  const registry = exec('npm', 'config', 'get', 'registry');
  const project = consumerAt(path, INSTALLATION, {
    YARN_NPM_REGISTRY_SERVER: registry,
    YARN_UNSAFE_HTTP_WHITELIST: new URL(registry).hostname,
    YARN_ENABLE_IMMUTABLE_INSTALLS: 'false',
  });
  project.run('yarn', 'install');
  return (...args: string[]) => project.run('yarn', ...args);
}

const YARN_TOOLS = { typescript: '5.9', '@types/node': '20' };

test.each(['module', 'commonjs'])(
  "a project of type %s runs under Yarn's Plug'n'Play",
  (type) => {
    const yarn = withYarn({
      ...app('legacy', { type }),
      'package.json': manifest({ type, dependencies: SINTER, devDependencies: YARN_TOOLS }),
    });
    yarn('tsc');
    expect(yarn('node', 'dist/main.js')).toBe(RESULT);
    expect(yarn('sinter', 'check')).toMatch(/^No problems/);
    yarn('sinter', 'index');
    expect(yarn('node', 'dist/main.js')).toBe(RESULT);
  },
  180_000,
);

test.each(['dependencies', 'peerDependencies'])(
  "the beans of a workspace that has Sinter in its %s are found under Plug'n'Play",
  (key) => {
    const yarn = withYarn({
      'package.json': manifest({
        name: 'root',
        private: true,
        workspaces: ['packages/*'],
        devDependencies: YARN_TOOLS,
        resolutions: SINTER,
      }),
      ...under('packages/core', {
        'package.json': manifest({
          name: '@acme/core',
          exports: './dist/index.js',
          devDependencies: SINTER,
          [key]: key === 'dependencies' ? SINTER : { 'sinter-di': '*' },
          sinter: {},
        }),
        'tsconfig.json': tsconfig({ declaration: true }),
        ...under('src', CORE),
      }),
      ...under('packages/shop', {
        'package.json': manifest({ dependencies: { ...SINTER, '@acme/core': 'workspace:*' } }),
        'tsconfig.json': tsconfig(),
        ...under('src', shop('standard', '@acme/core')),
      }),
    });
    yarn('tsc', '-p', 'packages/core');
    yarn('tsc', '-p', 'packages/shop');
    for (const _ of ['cold', 'warm']) expect(yarn('node', 'packages/shop/dist/main.js')).toBe(RESULT);
  },
  180_000,
);

test("a published archive is read from its zip file under Plug'n'Play", () => {
  const core = consumer({
    'package.json': manifest({
      name: 'core',
      exports: './dist/index.js',
      files: ['dist'],
      peerDependencies: { 'sinter-di': '*' },
      sinter: {},
    }),
    'tsconfig.json': tsconfig({ declaration: true }),
    ...under('src', CORE),
  });
  core.run('tsc 7');
  core.run('sinter', 'index');
  const packed = `file:${core.path}/${core.exec('npm', 'pack', '--silent')}`;
  const yarn = withYarn({
    'package.json': manifest({ dependencies: { ...SINTER, core: packed }, devDependencies: YARN_TOOLS }),
    'tsconfig.json': tsconfig(),
    ...under('src', shop('standard', 'core')),
  });
  yarn('tsc');
  expect(yarn('node', 'dist/main.js')).toBe(RESULT);
}, 180_000);
