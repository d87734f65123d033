// Projects whose layout is not the plainest, and what a boot says where one cannot work.
import { execFileSync, spawnSync } from 'node:child_process';
import { cpSync, mkdirSync, renameSync, rmSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { buildSync } from 'esbuild';
import { describe, expect, test } from 'vitest';
import { compileProject } from '../../../tools/src/project.js';
import { failure, project, REPOSITORY, withCode } from '../../../tools/fixture/index.js';

const DESK = {
  'greeter.ts': `export interface Greeter { greet(): string }`,
  'english.ts': `import type { Greeter } from './greeter.js';
    @Singleton export class English implements Greeter { greet() { return 'hello'; } }`,
  'desk.ts': `import type { Greeter } from './greeter.js';
    @Singleton export class Desk { constructor(readonly greeter: Greeter) {} }`,
  'main.ts': `import { Desk } from './desk.js';
    createContainer().then((container) => console.log(container.get(Desk).greeter.greet()));`,
};
const fake = (greeter) => `import type { Greeter } from '${greeter}';
  @Singleton @Alternative @Priority(1) export class Fake implements Greeter { greet() { return 'fake'; } }`;
const json = (files) =>
  Object.fromEntries(Object.entries(files).map(([file, value]) => [`../${file}`, JSON.stringify(value)]));
const OPTIONS = {
  target: 'es2022',
  module: 'nodenext',
  experimentalDecorators: true,
  skipLibCheck: true,
  types: [],
};
const node = (cwd, ...args) =>
  execFileSync(process.execPath, args, { cwd, encoding: 'utf8', stdio: 'pipe' }).trim();
const COMMAND = join(REPOSITORY, 'packages/cli/dist/index.js');
const sinter = ({ root }, ...args) => node(root, COMMAND, ...args);
const HELLO = { code: 0, stdout: 'hello', stderr: '' };

describe('the project, where root is left out,', () => {
  test('is that of a script that was named without its extension', () => {
    expect(node(project(DESK).root, 'dist/main')).toBe('hello');
  });

  test.each([[{ 'package.json': '{}' }], [{ 'tsconfig.json': '{}', 'host.ts': '' }], [{}]])(
    'is that of the caller under a host with %j',
    (files) => {
      const fixture = project(DESK, { directory: 'app' });
      const host = { ...files, 'run.mjs': `import '../app/dist/main.js';` };
      fixture.write(
        Object.fromEntries(Object.entries(host).map(([file, text]) => [`../../host/${file}`, text])),
      );
      expect(node(fixture.root, '../host/run.mjs')).toBe('hello');
    },
  );

  test('is that of the entry script if a library with beans of its own creates the container', async () => {
    const fixture = project({
      ...DESK,
      'main.ts': `import { start } from '../library/start.js'; import { Desk } from './desk.js';
        console.log((await start()).get(Desk).greeter.greet());`,
      '../library/tsconfig.json': '{}',
      '../library/bean.ts': `@Singleton export class Other {}`,
      '../library/start.js': `import { createContainer } from 'sinter-di'; export const start = () => createContainer();`,
    });
    expect(await fixture.run()).toEqual(HELLO);
  });
});

describe('tsconfig.build.json', () => {
  const layout = (build) => ({
    ...DESK,
    '../scripts/fake.ts': fake('../src/greeter.js'),
    ...json({
      'tsconfig.json': { compilerOptions: { ...OPTIONS, noEmit: true } },
      'tsconfig.build.json': {
        extends: './tsconfig.json',
        compilerOptions: { noEmit: false, rootDir: 'src', outDir: 'dist' },
        ...build,
      },
    }),
  });

  test('selects the sources of a build, of the check and of the index, but not of a run from source', async () => {
    const fixture = project(layout({ include: ['src'] })).install('tsx');
    expect(await fixture.run()).toEqual(HELLO);
    expect((await fixture.run('main.ts', { flags: ['--import', 'tsx'] })).stdout).toBe('fake');
    expect(sinter(fixture, 'check')).toBe('No problems in 2 beans.');
    expect(sinter(fixture, 'index')).toBe('Indexed 4 sources in dist/sinter-index.jsonl.');
    for (const gone of ['src', 'scripts', 'tsconfig.json', 'tsconfig.build.json'])
      rmSync(join(fixture.root, gone), { recursive: true });
    expect(await fixture.run()).toEqual(HELLO);
  });

  test('does not count if the running build has come from tsconfig.json', async () => {
    const build = {
      extends: './tsconfig.json',
      compilerOptions: { outDir: 'lib' },
      exclude: ['src/english.ts'],
    };
    expect(await project({ ...DESK, ...json({ 'tsconfig.build.json': build }) }).run()).toEqual(HELLO);
  });

  test('gives way to discovery.tsconfig', async () => {
    const fixture = project(layout({ include: ['.'] })).write(
      json({
        'config/app.json': { compilerOptions: { rootDir: '../src', outDir: '../dist' }, include: ['../src'] },
        'sinter.config.json': { discovery: { tsconfig: 'config\\app.json' } },
      }),
    );
    expect(await fixture.run()).toEqual(HELLO);
    const error = await failure(fixture.boot({ discovery: { tsconfig: 'config/ap.json' } }));
    expect(error.problems).toContainEqual(
      withCode('invalid-tsconfig', /config\/ap.json does not exist. Correct discovery.tsconfig/),
    );
  });
});

test('discovery.outDir names a build that nothing else shows', async () => {
  const fixture = project(DESK, { directory: 'apps/api' });
  mkdirSync(join(fixture.root, 'out/apps/api'), { recursive: true });
  renameSync(join(fixture.root, 'dist'), join(fixture.root, 'out/apps/api/src'));
  expect(() => sinter(fixture, 'index')).toThrow(/name it in discovery.outDir/);
  fixture.write(json({ 'sinter.config.json': { discovery: { outDir: 'out' } } }));
  expect((await fixture.boot()).get('Desk').greeter.greet()).toBe('hello');
  sinter(fixture, 'index');
  rmSync(join(fixture.root, 'src'), { recursive: true });
  expect(node(fixture.root, 'out/apps/api/src/main.js')).toBe('hello');
});

test('a tsconfig with only files has the beans that those import', async () => {
  const fixture = project({
    ...DESK,
    'main.ts': `import './english.js'; ${DESK['main.ts']}`,
    'fake.ts': fake('./greeter.js'),
    ...json({
      'tsconfig.json': {
        compilerOptions: { ...OPTIONS, rootDir: 'src', outDir: 'dist' },
        files: ['src/main.ts'],
      },
    }),
  });
  for (const _ of ['cold', 'warm']) expect(await fixture.run()).toEqual(HELLO);
  fixture.write({ 'desk.ts': `import './fake.js'; ${DESK['desk.ts']}` });
  expect((await fixture.run()).stdout).toBe('fake');
});

test.each(['__mocks__/fake.ts', 'app.e2e-spec.ts', 'deep/app.integration-test.ts'])(
  '%s has no beans',
  async (file) => {
    expect(
      await project({ ...DESK, [file]: fake(file.includes('/') ? '../greeter.js' : './greeter.js') }).run(),
    ).toEqual(HELLO);
  },
);

describe('an exclusion', () => {
  const boot = (...exclude) =>
    project({ ...DESK, 'fakes/fake.ts': fake('../greeter.js'), 'a.spec.ts': '' }).boot({
      discovery: { exclude },
    });

  test.each(['src\\fakes', '.\\src\\fakes\\', 'src\\**\\fake.ts'])('may be written as %s', async (glob) => {
    const container = await boot(glob);
    expect([container.get('Desk').greeter.greet(), container.report().warnings]).toEqual(['hello', []]);
  });

  test('warns if it matches nothing, but not if it matches what is no source anyway', async () => {
    const { warnings } = (
      await boot('fakes', '**/*.fake.ts', '**/*.spec.ts', 'dist/**', 'node_modules')
    ).report();
    expect(warnings).toEqual([
      withCode('unmatched-exclusion', /"fakes", which matches no file/),
      withCode('unmatched-exclusion', /fake\.ts"/),
    ]);
  });
});

describe('a scoped class that is not scanned', () => {
  const library = (specifier) => ({
    'desk.ts': DESK['desk.ts'].replace('./greeter.js', specifier),
    '../library/greeter.ts': DESK['greeter.ts'],
    '../library/english.ts': DESK['english.ts'],
    '../library/index.ts': `export * from './greeter.js'; export * from './english.js';`,
  });

  test('is blamed on its file', async () => {
    const { message } = await failure(project(library('../library/index.js')).boot());
    expect(message).toMatch(
      /English +library\/english.ts:2 +matches, but is in a file that is not scanned: set discovery.followImports/,
    );
  });

  test('is suspected where only its interface is seen', async () => {
    const { message } = await failure(project(library('../library/greeter.js')).boot());
    expect(message).toMatch(
      /If a class beside it has a scope already: Greeter is in a file that is not scanned/,
    );
  });

  test('is blamed on its package', async () => {
    const fixture = project({
      ...library('greeting'),
      ...json({ 'library/package.json': { name: 'greeting', exports: './index.ts' } }),
    });
    symlinkSync('../library', join(fixture.root, 'node_modules/greeting'));
    expect((await failure(fixture.boot())).message).toMatch(
      /English .* is in greeting, which is not scanned: add "sinter": {} to its package.json/,
    );
  });

  test('is explained by a lookup of it', async () => {
    const fixture = project({
      ...DESK,
      'hidden.ts': `export function make() { @Singleton class Hidden {} return Hidden; }`,
    });
    const container = await fixture.boot();
    expect(() => container.get(fixture.load('hidden.ts').make())).toThrow(
      /Hidden +matches, but was not scanned/,
    );
  });
});

describe('a bundle without the plugin', () => {
  function bundled(options, files = {}) {
    const fixture = project({ ...DESK, ...files });
    renameSync(join(fixture.root, 'dist'), join(fixture.root, 'old'));
    buildSync({
      absWorkingDir: fixture.root,
      entryPoints: ['src/main.ts'],
      outfile: 'dist/main.js',
      bundle: true,
      platform: 'node',
      format: 'esm',
      ...options,
    });
    return fixture;
  }

  test.each([
    [{ packages: 'external' }, {}],
    [
      { packages: 'external' },
      { 'main.ts': `await createContainer({ bootstrap: { allowOptimizedCleanup: false } });` },
    ],
    [{}, {}],
  ])('is told of it, with %j', async (options, files) => {
    const { stderr } = await bundled(options, files).run();
    expect(stderr).toMatch(/a bundle that was made without (Sinter's|its) plugin/);
    expect(stderr).not.toMatch(/Build the project/);
  });

  test('is warned about if an old build lies beside it', async () => {
    const fixture = bundled({ packages: 'external' });
    cpSync(join(fixture.root, 'old'), join(fixture.root, 'dist'), { recursive: true, force: false });
    expect((await fixture.run()).stderr).toMatch(
      /\[not-bundled\] The container loads a second copy of src\/desk.ts/,
    );
  });
});

test('a target that leaves decorators in the build is named by the boot and by the check', async () => {
  const fixture = project(DESK, {
    standard: true,
    compilerOptions: { target: 'esnext', noCheck: true },
  });
  expect(sinter(fixture, 'check')).toMatch(/^No problems/);
  compileProject(fixture.root);
  const advice = /\[uncompiled-decorators\] The compiler has left the decorators in dist\/[^]*Set "target"/;
  expect((await failure(fixture.boot())).message).toMatch(advice);
  expect((await failure((async () => sinter(fixture, 'check'))())).stdout).toMatch(advice);
});

test('an import cycle under emitDecoratorMetadata is named by the boot and by the check', async () => {
  const bean = (name, other) => `import { ${other} } from './${other}.js';
    @ApplicationScoped @Unremovable export class ${name} { constructor(readonly other: ${other}) {} }`;
  const fixture = project(
    { 'Hen.ts': bean('Hen', 'Egg'), 'Egg.ts': bean('Egg', 'Hen'), 'main.ts': 'await createContainer();' },
    { compilerOptions: { emitDecoratorMetadata: true, skipLibCheck: true } },
  );
  compileProject(fixture.root);
  expect((await fixture.run()).stderr).toMatch(
    /\[import-cycle\] src\/Hen.ts uses Egg while it loads[^]*import type { Egg }/,
  );
  const warnings = () =>
    spawnSync(process.execPath, [COMMAND, 'check', fixture.root], { encoding: 'utf8' }).stderr;
  expect(warnings().match(/\[import-cycle\] emitDecoratorMetadata makes \w+/g)).toHaveLength(2);
  fixture.write({ 'Hen.ts': bean('Hen', 'Egg').replace('import', 'import type') });
  expect(warnings()).toBe('');
});
