import { execFile, spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { expect, onTestFinished, test } from 'vitest';
import { project, REPOSITORY, withCode } from '../../../tools/fixture/index.js';
import { judge, recommend } from '../src/tune/judge.js';

const COMMAND = join(REPOSITORY, 'packages/cli/dist/index.js');
const ENV = { ...process.env, FORCE_COLOR: undefined, NO_COLOR: undefined, NODE_PATH: undefined };

function sinter({ root }, line, env = {}) {
  return new Promise((resolve) =>
    execFile(
      process.execPath,
      [COMMAND, ...line.split(' ')],
      { cwd: root, env: { ...ENV, ...env } },
      (error, stdout, stderr) => resolve({ code: error?.code ?? 0, stdout, stderr }),
    ),
  );
}

const json = async (app, line, env) => JSON.parse((await sinter(app, `${line} --json`, env)).stdout);
const unbuilt = (files) => project({}).write(files, { build: false });

function start({ root }, ...args) {
  const child = spawn(process.execPath, [COMMAND, ...args], { cwd: root, env: ENV });
  onTestFinished(() => void child.kill());
  return child;
}

const SHOP = {
  'app.ts': `throw new Error('Bean code ran.');
    export interface Store {}
    @ApplicationScoped export class Disk implements Store {}
    @Dependent export class Cart { @Inject store!: Store }
    @ApplicationScoped @Named export class Till { @Inject cart!: Cart }
    @Dependent export class Spare { @Produces size(): number { return 1; } }`,
};
const BROKEN = 'export interface Gone {} @Dependent export class Needy { @Inject gone!: Gone }';
const vetoing = (name) => `import { Extension, Observes, type ProcessAnnotatedType } from 'sinter-di';
  @Extension export class Veto { @Observes see(event: ProcessAnnotatedType<unknown>) {
    console.log('chatter'); setInterval(() => {}, 1000); if (event.type.name === '${name}') event.veto(); } }`;

test('check and beans read a project that is not built, and beans also one with problems', async () => {
  const app = unbuilt(SHOP);
  expect(await sinter(app, 'check')).toEqual({
    code: 0,
    stdout: 'No problems in 5 beans (2 unused).\n',
    stderr: '',
  });
  app.write({ 'broken.ts': BROKEN }, { build: false });
  const [checked, { beans }] = await Promise.all([sinter(app, 'check --json'), json(app, 'beans')]);
  expect(checked.code).toBe(1);
  expect(JSON.parse(checked.stdout)).toEqual({ problems: [withCode('unsatisfied-dependency')] });
  expect(beans.filter(({ removed }) => removed).map(({ name }) => name)).toEqual([
    'Spare',
    'Spare.size',
    'Needy',
  ]);
  expect(beans[0]).toEqual({
    name: 'Disk',
    file: 'src/app.ts',
    line: 3,
    scope: 'ApplicationScoped',
    qualifiers: expect.arrayContaining(['Default', 'Any']),
    removed: false,
    types: ['Disk', 'Store'].map((name) => ({ name, file: 'src/app.ts', package: 'app' })),
  });
});

test('a portable index is enough, also with an extension', async () => {
  const app = project({ ...SHOP, 'veto.ts': vetoing('Spare') }).install('tsx');
  expect(await json(app, 'index')).toMatchObject({ sources: 2 });
  rmSync(join(app.root, 'src'), { recursive: true });
  expect((await json(app, 'why Spare')).matches).toMatchObject([{ reason: 'an extension vetoed Spare' }]);
  expect(await json(app, 'check')).toEqual({ problems: [] });
});

test('an extension that is not built needs tsx, and can neither spoil the JSON nor hold the command up', async () => {
  const app = unbuilt({ 'app.ts': BROKEN, 'veto.ts': vetoing('Needy') });
  expect((await json(app, 'check')).problems).toContainEqual(withCode('no-build', /tsx installed/));
  expect(await json(app.install('tsx'), 'check')).toEqual({ problems: [] });
});

test('misuse exits with 2 and suggests a spelling, and failures are JSON when asked', async () => {
  const app = unbuilt(SHOP);
  const lines = [
    'chekc',
    'check --wach',
    'graph --around Cart --depth x --json',
    'why Crat',
    'beans nowhere --json',
    '--version',
    'graph --help',
  ];
  expect(await Promise.all(lines.map((line) => sinter(app, line)))).toMatchObject([
    { code: 2, stdout: '', stderr: expect.stringContaining('Did you mean check?') },
    { code: 2, stderr: expect.stringContaining('Did you mean --watch?') },
    { code: 2, stdout: expect.stringMatching(/^{"problems":\[{"code":"invalid-usage"/) },
    { code: 1, stderr: expect.stringContaining('Did you mean Cart?') },
    { code: 1, stdout: expect.stringMatching(/^{"problems":\[{"code":"no-project"/) },
    { code: 0, stdout: expect.stringMatching(/^\d+\.\d+\.\d+/) },
    { code: 0, stdout: expect.stringContaining('--around <bean>') },
  ]);
}, 30_000);

test('colour can be forced, and a closed pipe is no error', async () => {
  const app = unbuilt(SHOP);
  const child = start(app, 'beans');
  child.stdout.destroy();
  expect(await once(child, 'exit')).toEqual([0, null]);
  expect((await sinter(app, 'check', { FORCE_COLOR: '1' })).stdout).toContain('\x1b[32m');
});

test('why shows the path that keeps a bean, and the status of each namesake', async () => {
  const app = unbuilt({
    ...SHOP,
    'b.ts': '@Dependent export class Disk {}',
    'c.ts': '@Dependent @Alternative export class Disk {}',
    'd.ts': '@Dependent @Vetoed export class Disk {}',
    'e.ts': 'export class Disk {}',
    'f.ts': '@Dependent export class Disk {}',
    '../other/far.ts': '@Dependent export class Far {}',
    '../sinter.config.json': '{ "discovery": { "exclude": ["src/f.ts"] } }',
  });
  const [{ matches }, far] = await Promise.all([json(app, 'why Disk'), sinter(app, 'why Far')]);
  expect(matches.map(({ status }) => status)).toEqual([
    'kept',
    'removed',
    'disabled',
    'vetoed',
    'not-a-bean',
    'excluded',
  ]);
  expect(matches[0]).toMatchObject({
    reason: 'Till leads to it, and is kept because it has @Named',
    path: [{ name: 'Till' }, { name: 'Cart' }, { name: 'Disk', via: 'injected into Cart.store' }],
  });
  expect(far.stdout).toMatch(/is excluded: .*tsconfig.* leaves out other\/far.ts/);
});

test('why tells a disabled bean from one that an extension has vetoed', async () => {
  const app = project(`
    @Singleton @Alternative export class Spare { @Produces size(): number { return 1; } }
    @Singleton export class Unwanted {}
    @Extension({ buildTime: true }) export class Vetoer {
      @Observes veto(event: ProcessBeanAttributes<Unwanted>) { event.veto(); }
    }`).install('tsx');
  const answers = await Promise.all(
    ['Spare', 'Spare.size', 'Unwanted', 'Vetoer'].map((name) => json(app, `why ${name}`)),
  );
  expect(answers.map(({ matches: [{ status, reason }] }) => `${status}: ${reason}`)).toEqual([
    expect.stringMatching(/^disabled: it is an alternative that is not enabled/),
    expect.stringMatching(/^disabled: its class is an alternative that is not enabled/),
    'vetoed: an extension vetoed it',
    'disabled: it is a build-time extension',
  ]);
});

test('graph draws a neighbourhood, and names stay text', async () => {
  const app = unbuilt({
    ...SHOP,
    'odd.ts': `@Dependent export class Odd { @Produces '"]<b>&'(): string { return ''; } }`,
  });
  const [near, mermaid, dot] = await Promise.all([
    json(app, 'graph --around Till'),
    sinter(app, 'graph'),
    sinter(app, 'graph --format dot'),
  ]);
  expect(near).toMatchObject({
    nodes: [{ name: 'Cart' }, { name: 'Till' }],
    edges: [{ from: 'b2', to: 'b1' }],
  });
  expect(mermaid.stdout).toContain('["Odd.#34;#93;#60;b#62;#38;<br>Dependent"]');
  expect(dot.stdout).toContain(String.raw`[label="Odd.\"]<b>&amp;\nDependent", style=dashed]`);
});

test('config shows values and sources beside the problems', async () => {
  const app = unbuilt({
    '../sinter.config.json': '{ "bootstrap": { "loading": "soon" }, "provided": ["Db"] }',
  });
  expect(await json(app, 'config', { SINTER_RESOLUTION_CACHE_SIZE: '9' })).toMatchObject({
    problems: [withCode('invalid-configuration')],
    settings: expect.arrayContaining([
      { key: 'provided', value: ['Db'], source: 'sinter.config.json' },
      { key: 'bootstrap.loading', value: 'eager', source: 'default' },
      { key: 'resolution.cacheSize', value: 9, source: 'the variable SINTER_RESOLUTION_CACHE_SIZE' },
    ]),
  });
});

test('check --watch follows files, configuration and extensions, and not its own cache', async () => {
  const app = project({ ...SHOP, 'veto.ts': vetoing('Spare') });
  const lines = createInterface(start(app, 'check', '--watch', '--json').stdout)[Symbol.asyncIterator]();
  const next = async () => JSON.parse((await lines.next()).value).problems.length;
  expect(await next()).toBe(0);
  app.write({ 'broken.ts': BROKEN });
  expect(await next()).toBe(1);
  app.write({ 'veto.ts': vetoing('Needy') });
  expect(await next()).toBe(0);
  rmSync(join(app.root, 'src/veto.ts'));
  expect(await next()).toBe(1);
  app.write({ '../sinter.config.json': '{ "provided": ["Gone"], "discovery": { "cache": "cache" } }' });
  expect(await next()).toBe(0);
  expect(
    await Promise.race([lines.next(), new Promise((resolve) => setTimeout(resolve, 800, 'quiet'))]),
  ).toBe('quiet');
}, 30_000);

const starting = (body) => `import { appendFileSync } from 'node:fs'; import { createServer } from 'node:net';
  @ApplicationScoped export class Server { @Observes async start(event: Startup) { ${body} } }`;

test('tune runs the app only when allowed, ends despite a server, and leaves the index alone', async () => {
  const app = project(starting(`appendFileSync('boots', '.'); createServer().listen(0, '127.0.0.1');`));
  const cautious = await sinter(app, 'tune --rounds 1');
  expect(cautious).toMatchObject({
    code: 0,
    stderr: expect.stringContaining('Pass --run'),
    stdout: expect.stringContaining('needs 5 rounds'),
  });
  expect(existsSync(join(app.root, 'boots'))).toBe(false);
  const { results, configuration } = await json(app, 'tune --run --rounds 1');
  expect(new Set(results.map(({ group }) => group))).toEqual(
    new Set(['current', 'pool', 'preloader', 'loading']),
  );
  expect(configuration).toEqual({});
  expect(readFileSync(join(app.root, 'boots'), 'utf8')).toHaveLength(1 + 2 * results.length);
  expect(existsSync(join(app.root, 'node_modules/.cache'))).toBe(false);
}, 60_000);

test('tune gives up on a boot that never ends', async () => {
  const app = project(starting('await new Promise(() => {});'));
  expect(await json(app, 'tune --run --time 1')).toEqual({ problems: [withCode('tune-timeout')] });
});

test('tune recommends only the best gain above the noise that costs nothing elsewhere', () => {
  const around = (median) => [-10, -5, 0, 5, 10].map((offset) => median + offset);
  const tried = (group, name, cold, warm) => ({
    group,
    changes: { [name]: true },
    cold: around(cold),
    warm: around(warm),
  });
  const results = judge([
    tried('current', 'current', 200, 100),
    tried('pool', 'best', 120, 100),
    tried('pool', 'good', 160, 100),
    tried('preloader', 'noisy', 190, 92),
    tried('loading', 'mixed', 100, 150),
  ]);
  expect(recommend(results)).toEqual({ best: true });
});

test('check takes an environment, and lists everything with --all', async () => {
  const app = unbuilt({
    'app.ts': `export interface Db {} @Dependent @IfEnv('DB=pg') export class Pg implements Db {}
      ${[1, 2, 3, 4, 5, 6, 7].map((n) => `@Dependent export class S${n} { @Inject db!: Db }`).join('\n')}`,
    '../prod.env': 'DB="pg"\n',
  });
  const codeOf = async (line, env?) => (await sinter(app, line, env)).code;
  expect(await codeOf('check --env OTHER=1 --env DB=pg')).toBe(0);
  expect(await codeOf('check --dotenv prod.env')).toBe(0);
  expect(await codeOf('check --env !DB', { DB: 'pg' })).toBe(1);
  expect([await codeOf('check --env DB'), await codeOf('check --dotenv none')]).toEqual([2, 2]);
  expect((await sinter(app, 'check')).stdout).not.toContain('S7.db');
  expect((await sinter(app, 'check --all')).stdout).toContain('S7.db');
});

test('check warns of literal keys that cannot work, and --strict fails on that', async () => {
  const app = unbuilt({
    'app.ts': `export interface Greeter {} export interface Clock {} @Singleton export class English implements Greeter {}
      @Singleton export class Desk { constructor(private all: BeanManager) {} use() { return this.all.select('Englsh'); } }`,
    'di.ts': `export const di = await createContainer({ beans: [{ types: ['Settings'], create: () => ({}) }] });
      export const cache = new Map();`,
    'main.ts': `import { di, cache } from './di.js'; import type { Greeter, Clock } from './app.js';
      di.get('Greter'); di.get<Clock>('Greeter');
      di.get<Greeter>('English'); di.get('Settings'); di.select('Optional'); cache.get('Greter');`,
  });
  expect((await sinter(app, 'check')).code).toBe(0);
  expect((await json(app, 'check --strict')).problems).toEqual([
    withCode('invalid-key', /select\("Englsh"\) will fail[^]*'English'/),
    withCode('invalid-key', /Did you mean 'Greeter'/),
    withCode('invalid-key', /gives a Greeter, but its type argument is Clock/),
  ]);
});
