import { execFileSync } from 'node:child_process';
import { mkdirSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { builtAs, node, printedBy, source } from './commands.js';

const pack = (directory, manifest, code) => ({
  [`../${directory}/package.json`]: JSON.stringify({ version: '1.0.0', ...manifest }),
  [`../${directory}/index.js`]: code,
});

test('each external package is listed as it was installed', async () => {
  const dependencies = {
    codec: '^2',
    'codec-old': 'npm:codec@1',
    forked: 'github:acme/forked#v1',
    orm: '*',
    driver: '*',
    pretty: '*',
  };
  const app = source({
    '../package.json': JSON.stringify({ name: 'app', type: 'module', dependencies }),
    '../sinter.config.json': JSON.stringify({ build: { external: ['codec*', 'forked', 'orm', 'pretty'] } }),
    ...pack('node_modules/codec', { name: 'codec', version: '2.0.0' }, 'module.exports = 2;'),
    ...pack('node_modules/codec-old', { name: 'codec' }, 'module.exports = 1;'),
    ...pack('node_modules/reader', { name: 'reader' }, `module.exports = require('codec');`),
    ...pack(
      'node_modules/reader/node_modules/codec',
      { name: 'codec', version: '0.1.0' },
      'module.exports = 0;',
    ),
    ...pack('node_modules/forked', { name: 'forked' }, ''),
    ...pack(
      'node_modules/orm',
      { name: 'orm', peerDependenciesMeta: { driver: { optional: true }, other: { optional: true } } },
      '',
    ),
    ...Object.assign(
      {},
      ...['driver', 'other', 'pretty'].map((name) => pack(`node_modules/${name}`, { name }, '')),
    ),
    'main.ts': `import a from 'codec'; import b from 'codec-old'; import c from 'reader'; import 'forked'; import 'orm'; console.log(a, b, c);`,
  });
  const { built } = await builtAs(app);
  expect(built.warnings).toEqual([]);
  expect(built.external).toEqual({
    codec: '2.0.0',
    'codec-2': 'npm:codec@0.1.0',
    'codec-old': 'npm:codec@1.0.0',
    driver: '1.0.0',
    forked: 'github:acme/forked#v1',
    orm: '1.0.0',
    pretty: '1.0.0',
  });
  expect(await printedBy(app.root)).toBe('2 1 0');
});

test('a private package comes along as a copy, and an install asks no registry for it', async () => {
  const app = source({
    ...pack(
      'libs/mail',
      {
        name: '@acme/mail',
        dependencies: { '@acme/text': 'workspace:*' },
        devDependencies: { gone: '1' },
        scripts: { prepare: 'exit 1' },
      },
      `module.exports = require('@acme/text');`,
    ),
    ...pack('libs/text', { name: '@acme/text', private: true }, `module.exports = 'sent';`),
    'main.ts': `import mail from '@acme/mail'; console.log(mail);`,
  });
  mkdirSync(join(app.root, 'node_modules/@acme'));
  for (const name of ['mail', 'text'])
    symlinkSync(`../../libs/${name}`, join(app.root, 'node_modules/@acme', name));
  const { built, server } = await builtAs(app, '--external', '@acme/mail');
  expect(built.external).toEqual({
    '@acme/mail': 'file:sinter/packages/@acme/mail',
    '@acme/text': 'file:sinter/packages/@acme/text',
  });
  execFileSync('npm', ['install', '--offline', '--no-audit', '--no-fund'], {
    cwd: join(server, 'build'),
    stdio: 'pipe',
  });
  expect(await printedBy(server)).toBe('sent');
});

test('loader hooks reach an external package, which still runs in its turn', async () => {
  const app = source({
    ...pack(
      'node_modules/chat',
      { name: 'chat', type: 'module', exports: './index.js' },
      `console.log('chat'); export const answer = 'plain';`,
    ),
    '../hooks.mjs': `export async function load(url, context, next) {
      const loaded = await next(url, context);
      return url.includes('/chat/') ? { ...loaded, source: String(loaded.source).replace('plain', 'traced') } : loaded; }`,
    '../tracer.mjs': `import { register } from 'node:module'; register('./hooks.mjs', import.meta.url);`,
    'before.ts': `console.log('before');`,
    'after.ts': `console.log('after');`,
    'main.ts': `import './before.js'; import { answer } from 'chat'; import './after.js'; console.log(answer);`,
  });
  await builtAs(app, '--external', 'chat');
  expect((await node(app.root, ['--import', './tracer.mjs', 'build/main.js'])).stdout).toBe(
    'before\nchat\nafter\ntraced',
  );
});
