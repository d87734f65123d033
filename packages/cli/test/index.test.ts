import { cpSync, existsSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { failure, project, withCode } from '../../../tools/fixture/index.js';
import { index, sinter } from './packages.js';

const INDEX = 'dist/sinter-index.jsonl';
const FILES = {
  'mailer.ts': 'export interface Mailer { kind(): string }',
  'smtp.ts': `import type { Mailer } from './mailer.js'; @Dependent export class Sender implements Mailer { kind() { return 'smtp'; } }`,
  'fake.ts': `import type { Mailer } from './mailer.js'; @Dependent export class Sender implements Mailer { kind() { return 'fake'; } }`,
  'main.ts': `console.log((await createContainer()).get('Sender').kind());`,
  '../sinter.config.json': JSON.stringify({
    discovery: {
      exclude: [
        { pattern: 'src/smtp.ts', ifEnv: 'FAKE' },
        { pattern: 'src/fake.ts', ifEnv: '!FAKE' },
      ],
    },
  }),
};

function strip({ root }, parts = ['src', 'tsconfig.json', 'sinter.config.json']) {
  for (const part of parts) rmSync(join(root, part), { recursive: true, force: true });
}

test('the index is the same wherever the project is', () => {
  const [one, other] = [project(FILES), project(FILES, { directory: 'a b/#c%20' })].map((app) => {
    index(app);
    return readFileSync(join(app.root, INDEX), 'utf8');
  });
  expect(one).toBe(other);
});

test.each([[[]], [['package.json']]])(
  'a moved build boots from its index, writes nothing, and decides exclusions (less %j)',
  async (more) => {
    const app = project(FILES);
    index(app);
    const moved = project({});
    strip(moved, ['tsconfig.json', ...more]);
    cpSync(join(app.root, 'dist'), join(moved.root, 'dist'), { recursive: true });
    strip(app, ['.']);
    const flags = ['--no-addons', '--no-warnings'];
    expect(await moved.run('main.ts', { flags })).toEqual({ code: 0, stdout: 'smtp', stderr: '' });
    expect((await moved.run('main.ts', { flags, env: { FAKE: '1' } })).stdout).toBe('fake');
    expect(readdirSync(join(moved.root, 'node_modules'))).toEqual(['sinter-di']);
  },
);

test('a newer or damaged index is refused, and one with other line endings is not', async () => {
  const app = project('@ApplicationScoped @Named export class Cart {}');
  index(app);
  strip(app);
  const text = readFileSync(join(app.root, INDEX), 'utf8');
  const bootWith = (changed) => {
    writeFileSync(join(app.root, INDEX), changed);
    return app.boot();
  };
  expect(await failure(bootWith(text.replace('"version":1', '"version":2')))).toEqual(
    withCode('invalid-index', /version 2[^]*Upgrade/),
  );
  for (const damaged of ['', text.slice(0, -20), text.replace('Cart', 'Kart')])
    expect(await failure(bootWith(damaged))).toEqual(withCode('invalid-index', /is damaged/));
  expect((await bootWith(text.replaceAll('\n', '\r\n'))).get('Cart')).toBeInstanceOf(app.load().Cart);
});

test('no source and no index, and no bean, each name the cause', async () => {
  const app = project('export class Cart {}');
  expect((await failure(app.boot())).problems).toEqual([withCode('no-beans', /no bean in the 1 source /)]);
  strip(app);
  expect((await failure(app.boot())).problems).toEqual([withCode('no-sources', /sinter index/)]);
});

test('the command fails on a problem, and explains its use', () => {
  const app = project({}).write({ 'app.ts': '@Dependent export class Cart {}' }, { build: false });
  expect(sinter('index', app.root)).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('[no-build]'),
  });
  app.write({ 'app.ts': 'class {' }, { build: false });
  expect(sinter('index', app.root)).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('[syntax-error]'),
  });
  expect(existsSync(join(app.root, INDEX))).toBe(false);
  expect(sinter('index', '--fast')).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('index [dir]'),
  });
});
