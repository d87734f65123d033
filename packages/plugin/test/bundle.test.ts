import { execFileSync } from 'node:child_process';
import { cpSync, readFileSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { inflateRawSync } from 'node:zlib';
import { build, context, transformSync } from 'esbuild';
import { sinter } from 'sinter-di/plugin';
import { describe, expect, test } from 'vitest';
import { failure, project, REPOSITORY } from '../../../tools/fixture/index.js';
import { APP_OUTPUT, appSources } from './app.js';
import { runAlone } from './isolated.js';

async function bundle(fixture, options, overrides) {
  const outfile = join(fixture.root, 'out/app.mjs');
  await build({
    absWorkingDir: fixture.root,
    entryPoints: ['src/main.ts'],
    outfile,
    bundle: true,
    minify: true,
    platform: 'node',
    format: 'esm',
    logLevel: 'silent',
    plugins: [sinter.esbuild(options)],
    ...overrides,
  });
  const unpack = (packed) => inflateRawSync(Buffer.from(packed, 'base64')).toString('latin1');
  const code = readFileSync(outfile, 'utf8').replace(/(?<=\[\d+, ?")[\w+/=]+(?="\])/g, unpack);
  return { code, run: (env) => runAlone(outfile, env) };
}

const configuration = (content) => ({ '../sinter.config.json': JSON.stringify(content) });
const MAILING = {
  'mailer.ts': `export interface Mailer { send(): string }`,
  'smtp.ts': `import type { Mailer } from './mailer.js';
    @Dependent export class Smtp implements Mailer { send() { return 'smtp'; } }`,
  'signup.ts': `import type { Mailer } from './mailer.js';
    @Dependent export class Signup { constructor(readonly mailer: Mailer) {} }`,
  'main.ts': `import { Signup } from './signup.js';
    console.log((await createContainer()).get(Signup).mailer.send());`,
};
const fakeMailer = (annotation) => ({
  'ink.ts': `@Dependent export class Ink { colour = 'blue'; }`,
  'fake.ts': `import type { Mailer } from './mailer.js'; import type { Ink } from './ink.js';
    console.log('evaluated');
    @Dependent ${annotation} export class Fake implements Mailer {
      constructor(readonly ink: Ink) {}
      send() { return this.ink.colour; }
    }`,
});

test('a minified bundle does what the app does, and holds neither unused beans nor the scanner', async () => {
  const fixture = project(appSources(false));
  const { code, run } = await bundle(fixture);
  expect((await fixture.run()).stdout).toBe(APP_OUTPUT);
  expect(run()).toBe(APP_OUTPUT);
  expect(code.match(/MARKER_UNUSED|oxc|piscina|picomatch|jsonc-parser/g)).toBeNull();
  expect(code).toContain('"file":"src/contracts.ts"');
  expect(code).not.toContain(fixture.root);
});

describe('the plan that the build stores', () => {
  const main = (options = '') => `import { Signup } from './signup.js';
    const container = await createContainer(${options});
    console.log(container.report().plan, container.get(Signup).mailer.send());`;

  test('is used on any machine, until a variable asks for another', async () => {
    const exclude = [{ pattern: 'src/demo.ts', ifEnv: '!DEMO' }];
    const demo = `import type { Mailer } from './mailer.js';
      @Dependent @Alternative @Priority(1) export class Demo implements Mailer { send() { return 'demo'; } }`;
    const files = { ...MAILING, ...fakeMailer('@Alternative'), ...configuration({ discovery: { exclude } }) };
    const { run } = await bundle(project({ ...files, 'demo.ts': demo, 'main.ts': main() }));
    expect(run()).toBe('stored smtp');
    expect(run({ SINTER_EXECUTOR_THREAD_POOL_SIZE: '64' })).toBe('stored smtp');
    expect(run({ SINTER_ALTERNATIVES: 'Fake' })).toBe('evaluated\nmade blue');
    expect(run({ DEMO: '1' })).toBe('made demo');
    expect(run({ SINTER_BOOTSTRAP_STORE_PLAN: 'false' })).toBe('made smtp');
  });

  test('gives way to what the program passes in', async () => {
    const options = `{ beans: [{ types: ['Mailer'], alternative: true, create: () => ({ send: () => 'given' }) }] }`;
    expect((await bundle(project({ ...MAILING, 'main.ts': main(options) }))).run()).toBe('made given');
  });

  test('serves an app in one file, without exports', async () => {
    const single = `@Dependent class Jet { run() { return 'jet'; } } const container = await createContainer();
      console.log(container.report().plan, container.get(Jet).run());`;
    expect((await bundle(project({ 'main.ts': single }))).run()).toBe('stored jet');
  });

  test('does not vouch for a class that the build expected to be evaluated, and that is not', async () => {
    const late = `@Dependent abstract class Engine {} const container = await createContainer();
      class Jet extends Engine {} console.log(container.get(Engine) instanceof Jet);`;
    expect((await bundle(project({ 'main.ts': late }))).run()).toMatch(
      /\[not-exported\]|\[booting-module\]|\[not-bundled\]/,
    );
  });
});

test('the build of a compiler can be bundled in place of the source', async () => {
  const { run } = await bundle(project(appSources(false)), {}, { entryPoints: ['dist/main.js'] });
  expect(run()).toBe(APP_OUTPUT);
});

test("a wiring problem fails the build with Sinter's report", async () => {
  const error = await failure(bundle(project({ ...MAILING, 'smtp.ts': '' })));
  expect(error.errors[0].text).toMatch(/^Sinter found 1 problem[^]*No bean is a Mailer[^]*src\/signup.ts:2/);
});

test('what the program passes in is declared as provided', async () => {
  const main = `import { Signup } from './signup.js';
    const beans = [{ types: ['Mailer'], create: () => ({ send: () => 'given' }) }];
    console.log((await createContainer({ beans })).get(Signup).mailer.send());`;
  const { run } = await bundle(project({ ...MAILING, 'smtp.ts': '', 'main.ts': main }), {
    provided: ['Mailer'],
  });
  expect(run()).toBe('given');
});

test('an alternative can be chosen when the bundle runs, and is evaluated only then', async () => {
  const { run } = await bundle(project({ ...MAILING, ...fakeMailer('@Alternative') }));
  expect(run()).toBe('smtp');
  expect(run({ SINTER_ALTERNATIVES: 'Fake' })).toBe('evaluated\nblue');
});

test('a conditional exclusion is decided when the bundle runs', async () => {
  const exclude = [
    { pattern: 'src/fake.ts', ifEnv: '!DEMO' },
    { pattern: 'src/smtp.*', ifEnv: 'DEMO' },
  ];
  const { run } = await bundle(
    project({ ...MAILING, ...fakeMailer(''), ...configuration({ discovery: { exclude } }) }),
  );
  expect(run()).toBe('smtp');
  expect(run({ DEMO: '1' })).toBe('evaluated\nblue');
  expect(run({ SINTER_DISCOVERY_EXCLUDE: 'src/ink.ts' })).toMatch(
    /differs from what the bundle was planned with/,
  );
});

test('a bean that the bundle lacks cannot be kept by a later setting', async () => {
  const { run } = await bundle(project({ ...MAILING, 'idle.ts': `@Dependent export class Idle {}` }));
  expect(run({ SINTER_BOOTSTRAP_ALLOW_OPTIMIZED_CLEANUP: 'false' })).toMatch(
    /\[not-bundled\] Idle is needed/,
  );
});

test('a bean that the program imports keeps what it needs, without a literal lookup', async () => {
  const main = `import { all } from './all.js';
    const container = await createContainer();
    console.log(all.map((type) => container.get(type).mailer.send()).join());`;
  const all = `import { Signup } from './signup.js'; export const all = [Signup];`;
  expect((await bundle(project({ ...MAILING, 'main.ts': main, 'all.ts': all }))).run()).toBe('smtp');
});

test('an app in one file needs no exports, and its stack traces lead to the source', async () => {
  const main = `const Tags = { Fast: qualifier('Fast') };
    abstract class Engine { abstract run(): string }
    @Dependent @Tags.Fast class Jet extends Engine { run() { return new Error().stack!.split('\\n')[1]; } }
    @Dependent class Steam extends Engine { run() { return 'steam'; } }
    const container = await createContainer();
    console.log(container.get(Engine).run(), container.get(Engine, Tags.Fast).run());`;
  const { run } = await bundle(project({ 'main.ts': main }), {}, { sourcemap: 'inline' });
  expect(run()).toMatch(/^steam .*src\/main\.ts:3:69\)$/);
});

test("a package's class is a key, though the bundle has renamed it", async () => {
  const fixture = project({
    '../node_modules/pools/package.json': '{ "name": "pools", "type": "module", "main": "index.js" }',
    '../node_modules/pools/index.js': 'export class Pool { size = 3 }',
    'pools.ts': `import { Pool } from 'pools';
      @Dependent export class Pools { @Produces pool(): Pool { return new Pool(); } }`,
    'main.ts': `import { Pool } from 'pools'; console.log((await createContainer()).get(Pool).size);`,
  });
  expect((await bundle(fixture)).run()).toBe('3');
});

test('lazy loading evaluates a module on first use', async () => {
  const fixture = project({
    ...configuration({ bootstrap: { loading: 'lazy' } }),
    'late.ts': `console.log('evaluated'); @Dependent export class Late { text = 'used'; }`,
    'main.ts': `const container = await createContainer(); console.log('booted'); console.log(container.get('Late').text);`,
  });
  expect((await bundle(fixture)).run()).toBe('booted\nevaluated\nused');
});

test('extensions run in the build and again in the bundle', async () => {
  const fixture = project({
    ...MAILING,
    'smtp.ts': `import type { Mailer } from './mailer.js'; export class Smtp implements Mailer { send() { return 'smtp'; } }`,
    'adding.ts': `import { Smtp } from './smtp.js';
      @Extension export class Adding { @Observes add(event: BeforeBeanDiscovery) { event.addAnnotatedType(Smtp); } }`,
  });
  expect((await bundle(fixture)).run()).toBe('smtp');
});

test('an extension that the program passes in needs keepAll', async () => {
  const main = `class Greeting { @Observes greet(_: BeforeBeanDiscovery) { console.log('hello'); } }
    await createContainer({ extensions: [new Greeting()] });`;
  const fixture = project({ ...MAILING, 'main.ts': main });
  expect((await bundle(fixture)).run()).toMatch(/give the plugin keepAll: true/);
  expect((await bundle(fixture, { keepAll: true })).run()).toBe('hello');
});

test.each(['esm', 'cjs'])('beans and annotations come from a published archive in %s', async (format) => {
  const manifest = { name: 'post', version: '1.0.0', type: 'module', main: 'dist/index.js', sinter: {} };
  const library = project({
    '../package.json': JSON.stringify(manifest),
    'index.ts': `export const Fast = qualifier('Fast'); export abstract class Carrier { abstract name: string }`,
    'air.ts': `import { Carrier, Fast } from './index.js';
      @Dependent @Fast export class Air extends Carrier { name = 'air'; }`,
    'idle.ts': `@Dependent export class Idle { text = 'MARKER_UNUSED'; }`,
  });
  execFileSync(process.execPath, [join(REPOSITORY, 'packages/cli/dist/index.js'), 'index'], {
    cwd: library.root,
  });
  const fixture = project({
    '../package.json': JSON.stringify({ name: 'app', type: 'module', dependencies: { post: '1' } }),
    '../node_modules/post/package.json': JSON.stringify({
      ...manifest,
      type: format === 'cjs' ? 'commonjs' : 'module',
    }),
    'main.ts': `import { Carrier, Fast } from 'post';
      process.stdout.write((await createContainer()).get(Carrier, Fast).name);`,
  });
  const dist = join(fixture.root, 'node_modules/post/dist');
  cpSync(join(library.root, 'dist'), dist, { recursive: true });
  for (const path of ['index.js', 'air.js', 'idle.js'].map((file) => join(dist, file)))
    writeFileSync(path, transformSync(readFileSync(path, 'utf8'), { format }).code);
  const { code, run } = await bundle(fixture);
  expect(run()).toBe('air');
  expect(code).not.toContain('MARKER_UNUSED');

  // With packages external, the archive is still bundled, once, and Sinter is not.
  const banner = {
    js:
      format === 'cjs'
        ? `const require = process.getBuiltinModule('module').createRequire(import.meta.url);`
        : '',
  };
  expect((await bundle(fixture, {}, { packages: 'external', banner })).code).not.toContain(
    'unsatisfied-dependency',
  );
  for (const gone of ['src', 'dist', 'node_modules/post'])
    rmSync(join(fixture.root, gone), { recursive: true });
  expect(execFileSync(process.execPath, ['out/app.mjs'], { cwd: fixture.root, encoding: 'utf8' })).toBe(
    'air',
  );
});

test('a plugin that loads TypeScript first fails the build', async () => {
  const first = {
    name: 'first',
    setup: (builder) =>
      builder.onLoad({ filter: /\.ts$/ }, ({ path }) => ({ contents: readFileSync(path), loader: 'ts' })),
  };
  await expect(bundle(project(MAILING), {}, { plugins: [first, sinter.esbuild()] })).rejects.toThrow(
    /put the plugin before any other that loads TypeScript/,
  );
});

test('a rebuild plans anew', async () => {
  const fixture = project({ ...MAILING, 'smtp.ts': '' });
  const outfile = join(fixture.root, 'app.mjs');
  const builder = await context({
    entryPoints: [join(fixture.root, 'src/main.ts')],
    outfile,
    bundle: true,
    platform: 'node',
    format: 'esm',
    logLevel: 'silent',
    plugins: [sinter.esbuild()],
  });
  try {
    await expect(builder.rebuild()).rejects.toThrow(/No bean is a Mailer/);
    fixture.write({ 'later.ts': MAILING['smtp.ts'] });
    await builder.rebuild();
    expect(runAlone(outfile)).toBe('smtp');
  } finally {
    await builder.dispose();
  }
});

test('beans come from the sources of a workspace archive', async () => {
  const fixture = project({
    '../package.json': JSON.stringify({ name: 'app', type: 'module', dependencies: { post: '*' } }),
    '../post/package.json': JSON.stringify({
      name: 'post',
      type: 'module',
      exports: './src/index.ts',
      sinter: {},
    }),
    '../post/tsconfig.json': '{ "include": ["src"] }',
    '../post/src/index.ts': `export abstract class Carrier { abstract name: string }`,
    '../post/src/air.ts': `import { Carrier } from './index.js';
      @Dependent export class Air extends Carrier { name = 'air'; }`,
    'main.ts': `import { Carrier } from 'post'; console.log((await createContainer()).get(Carrier).name);`,
  });
  symlinkSync(join(fixture.root, 'post'), join(fixture.root, 'node_modules/post'));
  expect((await bundle(fixture)).run()).toBe('air');
});

test("a minified bundle knows a library's supertypes, and the classes of type arguments", async () => {
  const fixture = project({
    'app.ts': `import { PassThrough, type Writable } from 'node:stream';
      export interface Table<T> { entity: unknown } export class Invoice {}
      @Singleton export class Makers {
        @Produces stream(): PassThrough { return new PassThrough(); }
        @Produces table<T>(point: InjectionPoint): Table<T> { return { entity: point.typeArguments[0] }; }
      }
      @Singleton export class App { constructor(readonly sink: Writable, readonly table: Table<Invoice>) {} }`,
    'main.ts': `import { App, Invoice } from './app.js';
      const { sink, table } = (await createContainer()).get(App);
      console.log(sink.writable, table.entity === Invoice);`,
  }).install('@types/node');
  expect((await bundle(fixture)).run()).toBe('true true');
});

test('a bundle holds the beans of every environment, and each run chooses', async () => {
  const { run } = await bundle(
    project({
      ...MAILING,
      ...fakeMailer("@IfEnv('MAIL=fake')"),
      'smtp.ts': MAILING['smtp.ts'].replace('@Dependent', "@Dependent @IfEnv('MAIL=smtp')"),
    }),
  );
  expect([run({ MAIL: 'smtp' }), run({ MAIL: 'fake' })]).toEqual(['smtp', 'evaluated\nblue']);
  expect(run()).toMatch(/disabled by @IfEnv/);
});

test('the entry may be what tsconfig.build.json has made', async () => {
  const app = project({
    'greeter.ts': `@Singleton @Named('greeter') export class Greeter { text = 'hello'; }`,
    'main.ts': `console.log((await createContainer()).getByName('greeter').text);`,
    '../tsconfig.json': JSON.stringify({
      compilerOptions: { experimentalDecorators: true, rootDir: '.', outDir: 'dist' },
    }),
    '../tsconfig.build.json': JSON.stringify({
      extends: './tsconfig.json',
      compilerOptions: { rootDir: 'src' },
      include: ['src'],
    }),
  });
  const { run } = await bundle(app, {}, { entryPoints: ['dist/main.js'] });
  expect(run()).toBe('hello');
});
