import { tmpdir } from 'node:os';
import { expect, test } from 'vitest';
import { CORE, RESULT, shop } from './app.js';
import { consumer, manifest, NPM_INSTALL, TARBALL, tsconfig, under } from './consumer.js';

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
