import { execFile } from 'node:child_process';
import { cpSync, readdirSync, readFileSync, statSync, symlinkSync, utimesSync } from 'node:fs';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { promisify } from 'node:util';
import { describe, expect, it } from 'vitest';
import { classIn, ENTRY, filesIn, Fixture, parametersOf, settle } from './fixture.js';

const INDEX = 'node_modules/.cache/sinter/index';
const APP = {
  'tsconfig.json': '{ /* needs the lenient parser */ "extends": "./base.json", "include": ["src"] }',
  'base.json': {},
  'src/time/index.ts': 'export interface Clock {}',
  'src/user.ts': `import { Clock } from './time'; import { Pool } from 'pg'; import { Job } from '@/job';
    export class User { constructor(clock: Clock, pool: Pool, job: Job) {} }`,
  'src/job.ts': 'export class Job {}',
};

async function warmProject(): Promise<Fixture> {
  const project = new Fixture(APP);
  await settle();
  await project.discover();
  return project;
}

describe('a warm boot', () => {
  it('parses nothing, and gives fresh objects equal to the cold ones', async () => {
    const project = new Fixture(APP);
    const [cold, warm] = [await project.discover(), await project.discover()];
    expect([cold.files.parsed, warm.files.parsed]).toEqual([3, 0]);
    expect(warm.modules).toStrictEqual(cold.modules);
    expect(warm.modules[0]).not.toBe(cold.modules[0]);
  });

  it('loads no parser, pool or glob library', async () => {
    const project = new Fixture(APP);
    await settle();
    const script = project.script(
      { threadPoolType: 'FIXED' },
      `const session = new (await import('node:inspector')).Session();
      session.connect();
      session.on('Debugger.scriptParsed', ({ params }) => console.log(params.url));
      session.post('Debugger.enable');`,
    );
    const heavy = /oxc-|piscina|picomatch|jsonc-parser|dist\/(?:update|scanner)-/;
    expect(project.run(script).stdout).toMatch(heavy);
    const { stdout } = project.run(script);
    expect(stdout).toContain('discovery/dist/index.js');
    expect(stdout).not.toMatch(heavy);
  });

  it('parses only the file that changed, and none that was merely touched', async () => {
    const project = await warmProject();
    project.write({ 'src/job.ts': APP['src/job.ts'], 'src/time/index.ts': 'export type Clock = Date;' });
    const found = await project.discover();
    expect([found.files.parsed, parametersOf(found, 'User')[0]]).toEqual([1, 'Date']);
  });
});

describe('the index notices', () => {
  it('an edit that keeps the size and restores the time', async () => {
    const project = new Fixture(APP);
    const edit = async (name: string): Promise<void> => {
      project.write({ 'src/job.ts': `export class ${name} {}` });
      utimesSync(project.path('src/job.ts'), 1e9, 1e9);
      await settle();
    };
    await edit('Job');
    await project.discover();
    await edit('Bob');
    expect(classIn(await project.discover(), 'Bob').file).toBe('src/job.ts');
  });

  it('edits that follow each other within one tick of the clock', async () => {
    const project = await warmProject();
    for (let round = 10; round < 40; round++) {
      project.write({ 'src/job.ts': `export class J${round} {}` });
      expect((await project.discover()).modules[0]!.types![0]!.name).toBe(`J${round}`);
    }
  });

  it('a new file that takes over an import', async () => {
    const project = await warmProject();
    project.write({ 'src/time.d.ts': 'export interface Clock {}' });
    expect(parametersOf(await project.discover(), 'User')[0]).toBe('time.d.ts#Clock');
  });

  it('a package that is installed, and removed again', async () => {
    const project = await warmProject();
    project.write({ 'node_modules/pg/package.json': {} });
    expect(parametersOf(await project.discover(), 'User')[1]).toBe('pg:#Pool');
    project.remove('node_modules/pg');
    expect(parametersOf(await project.discover(), 'User')[1]).toBe('invalid(Pool)');
  });

  it('a change to an extended tsconfig or to package.json, without parsing again', async () => {
    const project = await warmProject();
    project.write({
      'base.json': { compilerOptions: { paths: { '@/*': ['./src/*'] } } },
      'package.json': { name: 'shop' },
    });
    const found = await project.discover();
    expect([found.files.parsed, parametersOf(found, 'User')[2]]).toEqual([0, 'shop:src/job.ts#Job']);
  });

  it('an upgrade of the parser alone', async () => {
    const project = new Fixture(APP);
    const installed = (name: string): string =>
      fileURLToPath(new URL(`../../../node_modules/${name}`, import.meta.url));
    const sinter = new Fixture({ 'package.json': readFileSync(new URL('../package.json', ENTRY)) });
    cpSync(new URL('.', ENTRY), sinter.path('discovery/dist'), { recursive: true });
    for (const name of ['model', 'api', 'resolution', 'image'])
      symlinkSync(installed(`@sinter/${name}`), sinter.path(name));
    cpSync(installed('oxc-parser'), sinter.path('node_modules/oxc-parser'), { recursive: true });
    for (const name of ['@oxc-parser', 'oxc-resolver', 'jsonc-parser']) {
      symlinkSync(installed(name), sinter.path(`node_modules/${name}`));
    }
    const script = project
      .script({}, 'console.log(discovery.files.parsed)')
      .replace(ENTRY, pathToFileURL(sinter.path('discovery/dist/index.js')).href);
    const parsed = (): string => project.run(script).stdout.trim();
    expect([parsed(), parsed()]).toEqual(['3', '0']);
    const manifest = 'node_modules/oxc-parser/package.json';
    sinter.write({
      [manifest]: readFileSync(sinter.path(manifest), 'utf8').replace('"version": "', '"version": "1'),
    });
    expect([parsed(), parsed()]).toEqual(['3', '0']);
  });

  it('other settings', async () => {
    const project = await warmProject();
    expect(filesIn(await project.discover({ exclude: ['src/job.ts'] }))).not.toContain('src/job.ts');
    expect(filesIn(await project.discover())).toContain('src/job.ts');
  });

  it('that the project has moved', async () => {
    const moved = new Fixture({});
    cpSync((await warmProject()).root, moved.root, { recursive: true });
    const { layout, files } = await moved.discover();
    expect([layout.outputPath('src/job.ts'), files.parsed]).toEqual([moved.path('src/job.js'), 0]);
  });
});

describe('a damaged index', () => {
  it.each<[string, (bytes: Buffer) => Buffer | string]>([
    ['empty', () => ''],
    ['truncated', (bytes) => bytes.subarray(0, bytes.length - 1)],
    ['garbage', (bytes) => Buffer.from(bytes).reverse()],
    ['other JSON', () => 'null'],
    ['altered but still valid', (bytes) => bytes.toString().replaceAll('"name":"User"', '"name":"Evil"')],
    ['from another build', (bytes) => bytes.toString().replace(/(?<="build":")./, '_')],
  ])('is rebuilt if it is %s', async (_, damage) => {
    const project = await warmProject();
    const { modules } = await project.discover();
    project.write({ [INDEX]: damage(readFileSync(project.path(INDEX))) });
    const rebuilt = await project.discover();
    expect([rebuilt.files.parsed, rebuilt.modules]).toEqual([3, modules]);
    expect((await project.discover()).files.parsed).toBe(0);
  });

  it.each(['node_modules/.cache', `${INDEX}/in-the-way`])(
    'is bypassed if the file %s keeps it from being written',
    async (obstacle) => {
      const project = new Fixture({ ...APP, [obstacle]: '' });
      await project.discover();
      expect((await project.discover()).files).toEqual({ found: 3, parsed: 3 });
    },
  );
});

it('writes nothing under `cache: false`', async () => {
  const project = new Fixture(APP);
  await project.discover({ cache: false });
  expect(statSync(project.path('node_modules'), { throwIfNoEntry: false })).toBeUndefined();
});

it('survives processes that boot at once', async () => {
  const project = new Fixture(APP);
  const args = [
    '--input-type=module',
    '--eval',
    project.script({}, 'console.log(JSON.stringify(discovery.modules))'),
  ];
  const runs = await Promise.all([1, 2, 3, 4].map(() => promisify(execFile)(process.execPath, args)));
  const warm = await project.discover();
  expect(runs.map(({ stdout }) => JSON.parse(stdout) as unknown)).toEqual(Array(4).fill(warm.modules));
  expect([warm.files.parsed, readdirSync(project.path('node_modules/.cache/sinter'))]).toEqual([
    0,
    ['index'],
  ]);
});
