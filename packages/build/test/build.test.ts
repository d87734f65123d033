import { existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { APP_OUTPUT, appSources } from '../../plugin/test/app.js';
import { deploy, node, tryToBuild, source } from './commands.js';

const READ_ONLY = [
  process.allowedNodeEnvironmentFlags.has('--permission') ? '--permission' : '--experimental-permission',
  '--allow-fs-read=*',
];
/** Makes a file large enough for a chunk of its own. */
const PADDING = `export const padding = '${'.'.repeat(33_000)}';`;

const SHOP = {
  'cart/cart.ts': `console.log('cart'); @ApplicationScoped @Named export class Cart { total() { return 'TOTAL'; } } ${PADDING}`,
  'mail/mail.ts': `console.log('mail'); ${PADDING}
    @ApplicationScoped @Named export class Mail {
      send(): void {
        const size: number = 1; throw new Error('no stamp');
      }
    }`,
  'spare.ts': `console.log('SPARE'); @Singleton export class Spare {}`,
  'main.ts': `const container = await createContainer();
    console.log(container.report().plan, container.getByName('cart').total());
    if (process.argv[2]) container.getByName('mail').send();`,
};

/** Prints each chunk that is compiled, and what has become of its cache. */
const SPY = `const vm = require('node:vm');
  vm.Script = class extends vm.Script { constructor(code, options) {
    super(code, options);
    console.log(options.filename.split(/\\d+-/).at(-1), !options.cachedData ? 'none' : this.cachedDataRejected ? 'rejected' : 'used');
  } };`;
const spied = async (server, flags = []) => {
  writeFileSync(join(server, 'spy.cjs'), SPY);
  const { stdout } = await node(server, [...flags, '-r', './spy.cjs', 'build/main.js'], {
    SINTER_BOOTSTRAP_LOADING: 'lazy',
  });
  return stdout.split('\n').filter((line) => !line.includes('helpers'));
};
const chunkIn = (server, name) =>
  join(
    server,
    'build/sinter',
    readdirSync(join(server, 'build/sinter')).find((each) => each.endsWith(name)),
  );

test.each([false, true])(
  'an app with every feature runs alone, on a read-only disk (standard decorators: %s)',
  async (standard) => {
    const server = await deploy(source(appSources(standard), { standard }));
    const { code, stdout } = await node(server, [...READ_ONLY, 'build/main.js']);
    expect([code, stdout]).toEqual([0, APP_OUTPUT]);
  },
);

test('the build runs none of the app, leaves unused beans out, and a lazy boot compiles only what it uses', async () => {
  const app = source(SHOP);
  const { stdout, stderr } = await tryToBuild(app);
  expect(stderr).toMatch(
    /^Reading the project...\nPlanning and compiling...\nLinking...\nWriting \d+ modules[^\n]*\n$/,
  );
  expect(stdout).toMatch(/^Built \d+ modules in \d+ chunks, in [\d.]+ s.\nRun it with: node build.main.js$/);

  const server = await deploy(app);
  const chunks = readdirSync(join(server, 'build/sinter')).filter((name) => name.endsWith('.cjs'));
  expect(
    chunks.filter((name) => readFileSync(join(server, 'build/sinter', name), 'utf8').includes('SPARE')),
  ).toEqual([]);
  expect((await node(server, ['build/main.js'])).stdout).toBe('cart\nmail\nstored TOTAL');
  expect(await spied(server)).toEqual([
    'sinter.cjs used',
    'start.cjs used',
    'src-cart.cjs used',
    'cart',
    'stored TOTAL',
  ]);
  // Another setting makes another plan.
  expect((await node(server, ['build/main.js'], { SINTER_NON_PORTABLE_MODE: 'true' })).stdout).toMatch(
    /made TOTAL/,
  );
});

test('a cache that is stale, damaged or for another V8 is ignored', async () => {
  const server = await deploy(source(SHOP));
  expect(await spied(server, ['--no-lazy'])).toEqual([
    'sinter.cjs rejected',
    'start.cjs rejected',
    'src-cart.cjs rejected',
    'cart',
    'stored TOTAL',
  ]);
  const [cart, start, sinter] = ['cart.cjs', 'start.cjs.cache', 'sinter.cjs.cache'].map((name) =>
    chunkIn(server, name),
  );
  writeFileSync(cart, readFileSync(cart, 'utf8').replace('log("cart")', 'log("CART")'));
  writeFileSync(start, readFileSync(start).fill(7, 200, 300));
  writeFileSync(sinter, '');
  expect(await spied(server)).toEqual([
    'sinter.cjs none',
    'start.cjs none',
    'src-cart.cjs none',
    'CART',
    'stored TOTAL',
  ]);
});

test('a stack trace names the place in the source', async () => {
  const server = await deploy(source(SHOP));
  const { stderr } = await node(server, ['--enable-source-maps', 'build/main.js', 'send']);
  expect(stderr).toMatch(/at Mail.send \(.*src.mail.mail.ts:4:39\)[^]*src.main.ts:3:54/);
  expect((await node(server, ['build/main.js', 'send'])).stderr).toMatch(
    /at Mail.send \((?:.*server-.*)?sinter.\d+-src-mail.cjs:\d+/,
  );
});

test('--warm-up starts the app once, and stops it', async () => {
  const app = source({
    ...SHOP,
    'main.ts': `${SHOP['main.ts'].replace('if (process.argv[2])', 'if (0)')} console.log(process.argv[2]); setInterval(() => {}, 1000);`,
  });
  const sizeOfCache = () => readFileSync(chunkIn(app.root, 'cart.cjs.cache')).length;
  await tryToBuild(app);
  const before = sizeOfCache();
  expect(await tryToBuild(app, '--warm-up', '--', 'warm')).toMatchObject({
    code: 0,
    stderr: expect.stringMatching(/stored TOTAL\nwarm/),
  });
  expect(sizeOfCache()).toBeGreaterThan(before);
});

test('a build-time extension leaves a stored plan, and unused beans out', async () => {
  const server = await deploy(
    source({
      ...SHOP,
      'cart/cart.ts': `@ApplicationScoped export class Cart { total() { return 'TOTAL'; } }`,
      'namer.ts': `import { Extension, Named, Observes, type ProcessAnnotatedType } from 'sinter-di'; import type { Cart } from './cart/cart.js';
        console.log('namer');
        @Extension({ buildTime: true }) export class Namer { @Observes name(event: ProcessAnnotatedType<Cart>) { event.type.add(Named('cart')); } }`,
    }),
  );
  expect((await node(server, ['build/main.js'])).stdout).toBe('mail\nstored TOTAL');
  expect((await node(server, ['build/main.js'], { SINTER_NON_PORTABLE_MODE: 'true' })).stdout).toBe(
    'namer\nmail\nmade TOTAL',
  );
});

test('the beans are analysed once, and a dormant alternative is shipped without being planned in', async () => {
  const app = source({
    'mail.ts': `export interface Mail { name: string }
      @Singleton export class Smtp implements Mail { name = 'smtp'; }`,
    'fake.ts': `import type { Mail } from './mail.js';
      @Singleton @Alternative export class FakeMail implements Mail { name = 'fake'; }`,
    'shop.ts': `import type { Mail } from './mail.js'; @Singleton export class Shop { constructor(readonly mail: Mail) {} }`,
    'census.ts': `import { Extension, Observes, type AfterBeanDiscovery } from 'sinter-di';
      @Extension({ buildTime: true }) export class Census { @Observes see(_: AfterBeanDiscovery) { console.log('analysed'); } }`,
    'main.ts': `import { Shop } from './shop.js';
      const container = await createContainer();
      console.log(container.report().plan, container.get(Shop).mail.name);`,
  });
  const { stdout, stderr } = await tryToBuild(app);
  expect((stdout + stderr).split('analysed'), stderr).toHaveLength(2);
  expect((await node(app.root, ['build/main.js'])).stdout).toBe('stored smtp');
  expect((await node(app.root, ['build/main.js'], { SINTER_ALTERNATIVES: 'FakeMail' })).stdout).toBe(
    'analysed\nmade fake',
  );
});

test('native packages stay external with what they use, as do those that are named', async () => {
  const manifest = (name, rest = {}) => JSON.stringify({ name, version: '1.2.3', ...rest });
  const app = source({
    'bean.ts': '@Singleton export class Bean {}',
    'main.ts': `import shared from 'shared'; import addon from 'addon'; import traced from 'traced'; import 'curious';
      console.log(addon.shared === shared, traced);
      await import(process.argv[2] ?? 'node:os');`,
    '../node_modules/addon/package.json': manifest('addon', { gypfile: true, dependencies: { shared: '*' } }),
    '../node_modules/addon/index.js': `exports.shared = require('shared');`,
    ...Object.fromEntries(
      ['shared', 'traced', 'curious'].map((name) => [`../node_modules/${name}/package.json`, manifest(name)]),
    ),
    '../node_modules/shared/index.js': 'module.exports = {};',
    '../node_modules/traced/index.js': `module.exports = __filename in require.cache;`,
    '../node_modules/curious/index.js': 'exports.home = __dirname;',
  });
  const built = JSON.parse(
    (await tryToBuild(app, '--external', 'trac*', '--external', 'misspelt', '--json')).stdout,
  );
  const external = { addon: '1.2.3', shared: '1.2.3', traced: '1.2.3' };
  expect(built).toMatchObject({
    external,
    warnings: [
      { message: expect.stringMatching(/--external misspelt matches no package/) },
      { code: 'incomplete-build', file: 'src/main.ts', line: 3 },
    ],
  });
  expect(JSON.parse(readFileSync(join(app.root, 'build/package.json'), 'utf8')).dependencies).toEqual(
    external,
  );
  expect((await node(app.root, ['build/main.js'])).stdout).toBe('true true');
});

test('a host can import a handler, and a worker has an entry point of its own', async () => {
  const app = source({
    'bean.ts': `@Singleton @Named export class Bean { word = 'handled'; }`,
    'jobs/worker.ts': `import { parentPort } from 'node:worker_threads'; parentPort.postMessage('worked');`,
    'main.ts': `import { once } from 'node:events'; import { Worker } from 'node:worker_threads';
      const container = await createContainer();
      export const handler = async () => [container.getByName('bean').word, ...(await once(new Worker(new URL('./jobs/worker.js', import.meta.url)), 'message'))];`,
  });
  const server = await deploy(app, '--entry', 'src/jobs/worker.ts');
  writeFileSync(
    join(server, 'host.mjs'),
    `import { handler } from './build/main.js'; console.log((await handler()).join());`,
  );
  expect((await node(server, ['host.mjs'])).stdout).toBe('handled,worked');
});

test('a build that fails says where, and leaves the last one and other files alone', async () => {
  const app = source(SHOP);
  await tryToBuild(app);
  writeFileSync(join(app.root, 'build/asset.txt'), '');
  const failure = async (files, ...args) => {
    const { code, stderr } = await tryToBuild(app.write(files, { build: false }), ...args);
    expect(code).not.toBe(0);
    return stderr;
  };
  expect(
    await failure({
      'spare.ts': 'interface Gone {}\n@Singleton export class Spare { constructor(gone: Gone) {} }',
    }),
  ).toMatch(/unsatisfied-dependency[^]*spare.ts:2/);
  expect(
    await failure({
      'spare.ts': '',
      'main.ts': `type A = 1;\nimport './gone.js';\nimport './style.css';`,
      'style.css': '',
    }),
  ).toMatch(/'.\/gone.js' cannot be resolved[^]*main.ts:2[^]*'.\/style.css' is neither[^]*main.ts:3/);
  expect(await failure({ 'main.ts': `import './bad.js';`, 'bad.js': '\nlet = ;;(' })).toMatch(
    /syntax-error[^]*bad.js:2/,
  );
  expect((await node(app.root, ['build/main.js'])).stdout).toMatch(/stored TOTAL/);

  mkdirSync(join(app.root, 'mine'));
  writeFileSync(join(app.root, 'mine/main.js'), 'mine');
  expect(await failure(SHOP, '--out', 'mine')).toMatch(
    /mine.main.js was not written by "sinter build", and would be lost/,
  );
  expect(await failure({}, '--out', '.')).toMatch(/package.json was not written/);
  expect(await failure({}, '--entry', 'src/nothing.ts')).toMatch(
    /src\/nothing.ts is not a TypeScript or JavaScript file/,
  );
  expect((await tryToBuild(app)).code).toBe(0);
  expect(existsSync(join(app.root, 'build/asset.txt'))).toBe(true);
});
