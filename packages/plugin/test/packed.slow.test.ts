import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { readdirSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, onTestFinished, test, vi } from 'vitest';
import { installProject, packTarball } from '../../../tools/src/installed-project.js';
import { writeProject } from '../../../tools/src/project.js';
import manifest from '../../../package.json' with { type: 'json' };
import { APP_OUTPUT, appSources } from './app.js';
import { runAlone } from './isolated.js';

const TOOLS = [
  'esbuild',
  'vite',
  'vitest',
  'rollup',
  '@rollup/plugin-commonjs',
  '@rollup/plugin-node-resolve',
];
const env = { PATH: process.env.PATH, NO_COLOR: '1' };
let app;

beforeAll(() => {
  using tarball = packTarball();
  app = installProject(
    [tarball.path, ...TOOLS.map((name) => `${name}@${manifest.devDependencies[name]}`)],
    {},
  );
}, 600_000);
afterAll(() => app?.[Symbol.dispose]());

function write(standard, sources = {}, files = {}) {
  for (const directory of ['src', 'test', 'out'])
    rmSync(join(app.path, directory), { recursive: true, force: true });
  const compilerOptions = { target: 'es2022', module: 'nodenext', experimentalDecorators: !standard };
  writeProject(app.path, {
    'tsconfig.json': JSON.stringify({ compilerOptions, include: ['src', 'test'] }),
    'vite.config.js': `import { sinter } from 'sinter-di/plugin'; export default { plugins: [sinter.vite()] };`,
    ...Object.fromEntries(
      Object.entries({ ...appSources(standard), ...sources }).map(([file, text]) => [`src/${file}`, text]),
    ),
    ...files,
  });
}

function node(...args) {
  const { status, stdout, stderr } = spawnSync(process.execPath, args, {
    cwd: app.path,
    env,
    encoding: 'utf8',
    timeout: 50_000,
  });
  return { status, output: stdout + stderr };
}

const BUILDS = {
  esbuild: `import { build } from 'esbuild';
    await build({ entryPoints: ['src/main.ts'], outfile: 'out/' + file, bundle: true, minify: true, platform: 'node', format, plugins: [sinter.esbuild()] });`,
  vite: `import { build } from 'vite';
    await build({ ssr: { noExternal: true }, build: { ssr: 'src/main.ts', outDir: 'out', minify: true, rolldownOptions: { output: { format, entryFileNames: file } } } });`,
  rolldown: `import { build } from 'rolldown';
    await build({ input: 'src/main.ts', platform: 'node', plugins: [sinter.rolldown()], output: { file: 'out/' + file, format, minify: true } });`,
  rollup: `import { rollup } from 'rollup'; import { transform } from 'esbuild'; import { readFileSync } from 'node:fs';
    import commonjs from '@rollup/plugin-commonjs'; import resolve from '@rollup/plugin-node-resolve';
    const typescript = { name: 'typescript',
      resolveId: (id, from) => id.startsWith('.') && from?.endsWith('.ts') ? new URL(id.replace(/js$/, 'ts'), 'file://' + from).pathname : null,
      transform: (code, id) => id.endsWith('.ts') ? transform(code, { loader: 'ts', sourcemap: true, tsconfigRaw: readFileSync('tsconfig.json', 'utf8') }) : null };
    const bundle = await rollup({ input: 'src/main.ts', plugins: [sinter.rollup(), typescript, resolve({ exportConditions: ['node'] }), commonjs()] });
    await bundle.write({ file: 'out/' + file, format, inlineDynamicImports: true });`,
};

function build(bundler, format) {
  const file = format === 'cjs' ? 'app.cjs' : 'app.mjs';
  writeProject(app.path, {
    'build.js': `import { sinter } from 'sinter-di/plugin'; const format = '${format}', file = '${file}'; ${BUILDS[bundler]}`,
  });
  return { ...node('build.js'), file, path: join(app.path, 'out', file) };
}

describe.each(Object.keys(BUILDS))('%s', (bundler) => {
  test.each([
    ['legacy', 'esm'],
    ['standard', 'cjs'],
  ])('bundles %s decorators into one %s file that runs alone', (dialect, format) => {
    write(dialect === 'standard');
    const { status, output, file, path } = build(bundler, format);
    expect(status, output).toBe(0);
    expect(readdirSync(join(app.path, 'out'))).toEqual([file]);
    expect(runAlone(path)).toBe(APP_OUTPUT);
    expect(
      readFileSync(path, 'utf8').match(
        /MARKER_UNUSED|oxc-parser|oxc-resolver|piscina|picomatch|jsonc-parser|\.node["'`]/g,
      ),
    ).toBeNull();
  });

  test('bundles an entry that has a bean and awaits a container with an extension', () => {
    const main = `import { createContainer, Dependent } from 'sinter-di';
      import type { Clock } from './contracts.js';
      @Dependent class Local { constructor(readonly clock: Clock) {} }
      console.log((await createContainer()).get(Local).clock.now());`;
    const extension = `import { BeforeBeanDiscovery, Extension, Observes } from 'sinter-di';
      @Extension export class Greeting { @Observes greet(_: BeforeBeanDiscovery) { console.log('extended'); } }`;
    write(true, { 'main.ts': main, 'greeting.ts': extension });
    const { status, output, path } = build(bundler, 'esm');
    expect(status, output).toBe(0);
    expect(runAlone(path)).toBe('extended\nstarted\n12');
  });

  test('stores a plan that the bundle uses', () => {
    const main = `import { createContainer } from 'sinter-di';
      console.log((await createContainer()).report().plan);`;
    write(false, { 'main.ts': main });
    const { status, output, path } = build(bundler, 'esm');
    expect(status, output).toBe(0);
    expect(runAlone(path)).toBe('started\nstored');
  });

  test('fails on a wiring problem', () => {
    write(false, { 'beans/clocks.ts': '' });
    const { status, output } = build(bundler, 'esm');
    expect(status).toBe(1);
    expect(output).toMatch(/\[unsatisfied-dependency\] No bean is a Clock/);
  });
});

const VITEST = 'node_modules/vitest/vitest.mjs';
const HEAD = `import { expect, test, vi } from 'vitest';
  import { createContainer } from 'sinter-di';
  import { createTestContainer } from 'sinter-di/testing';
  import { Checkout } from '../src/checkout.js';
  const submit = (container) => container.withRequest(() => container.get(Checkout).submit());`;

test.each(['legacy', 'standard'])(
  'vitest boots containers without options, with %s decorators and vi.mock',
  (dialect) => {
    const tests = {
      'test/boot.test.ts': `${HEAD}
      import { Cash } from '../src/beans/payments.js';
      import { PayBy } from '../src/contracts.js';
      test('whole', async () => {
        const container = await createContainer();
        expect(await submit(container)).toBe('CARD,12,1');
        expect(container.get('Payments', PayBy({ method: 'cash' }))).toBeInstanceOf(Cash);
      });
      test('focused', async () => expect(await submit(await createTestContainer(Checkout))).toBe('CARD,12,1'));`,
      'test/factory.test.ts': `${HEAD}
      vi.mock('../src/beans/clocks.js', () => ({ Clocks: class Stopped { clock() { return { now: () => 0 }; } } }));
      const container = await createContainer();
      test('mocked', async () => expect(await submit(container)).toBe('CARD,0,1'));`,
      'test/automock.test.ts': `${HEAD}
      import { Clocks } from '../src/beans/clocks.js';
      vi.mock('../src/beans/clocks.js');
      test('mocked', async () => {
        vi.mocked(Clocks.prototype.clock).mockReturnValue({ now: () => 5 });
        const container = await createContainer();
        expect(await submit(container)).toBe('CARD,5,1');
        expect(container.get(Clocks).clock().now()).toBe(5);
      });`,
    };
    write(dialect === 'standard', {}, tests);
    expect(node(VITEST, 'run').output).toMatch(/Tests +4 passed \(4\)/);
  },
);

test('vitest in watch mode sees an edit to a bean that no test imports, and a new bean', async () => {
  write(
    false,
    {},
    {
      'test/boot.test.ts': `${HEAD} test('boot', async () => console.log('got', await submit(await createContainer())));`,
      'test/other.test.ts': `import { test } from 'vitest'; test('other', () => console.log('unrelated'));`,
    },
  );
  const child = spawn(process.execPath, [VITEST, '--watch'], { cwd: app.path, env, timeout: 55_000 });
  onTestFinished(() => child.kill() && once(child, 'exit'));
  let output = '';
  for (const stream of [child.stdout, child.stderr]) stream.on('data', (data) => (output += data));
  const sees = (text) =>
    vi.waitFor(() => expect(output).toMatch(new RegExp(`${text}[^]*Waiting for`)), 20_000);
  await sees('got CARD,12,1');
  writeProject(app.path, { 'src/beans/clocks.ts': appSources(false)['beans/clocks.ts'].replace('12', '13') });
  await sees('got CARD,13,1');
  writeProject(app.path, {
    'src/beans/second.ts': appSources(false)['beans/audit.ts'].replace("'started'", "'newcomer'"),
  });
  await sees('newcomer');
  expect(output.match(/^unrelated/gm)).toHaveLength(1);
});

test("Vite's development server runs the app", () => {
  const serve = `import { createServer, createServerModuleRunner } from 'vite';
    const server = await createServer({ server: { middlewareMode: true, ws: false, watch: null }, logLevel: 'error' });
    await (await createServerModuleRunner(server.environments.ssr, { hmr: false }).import('/src/main.ts')).done;
    await server.close();`;
  write(
    true,
    { 'main.ts': appSources(true)['main.ts'].replace('void main', 'export const done = main') },
    { 'serve.js': serve },
  );
  expect(node('serve.js').output.trim()).toBe(APP_OUTPUT);
});
