import { tmpdir } from 'node:os';
import { afterEach, describe, expect, it, vi } from 'vitest';
import { findProjectRoot } from '@sinter/discovery';
import { classIn, filesIn, Fixture, type Files } from './fixture.js';

function classes(...files: string[]): Files {
  return Object.fromEntries(files.map((file) => [file, 'export class A {}']));
}

afterEach(() => vi.unstubAllEnvs());

describe('the sources', () => {
  it('are what the tsconfig includes, less tests, declarations and output', async () => {
    const found = await new Fixture({
      'tsconfig.json': { compilerOptions: { outDir: 'out' }, exclude: ['old', '**/*.gen.ts'] },
      ...classes(
        'a.ts',
        'src/b.mts',
        'src/c.tsx',
        'src/d.cts',
        'src/e.d.ts',
        'src/f.js',
        'src/g.gen.ts',
        'old/h.ts',
        'out/i.ts',
      ),
      ...classes(
        'src/a.test.ts',
        'src/a.spec.tsx',
        'src/__tests__/j.ts',
        '.hidden/k.ts',
        'node_modules/l/l.ts',
      ),
    }).discover();
    expect(filesIn(found)).toEqual(['a.ts', 'src/b.mts', 'src/c.tsx', 'src/d.cts']);
    expect(found.files).toEqual({ found: 4, parsed: 4 });
  });

  it('follow references, and `extends` into packages', async () => {
    const found = await new Fixture({
      'tsconfig.json': {
        files: ['main.ts'],
        references: [{ path: 'core' }, { path: 'web/tsconfig.app.json' }],
      },
      'node_modules/@acme/config/package.json': { exports: { './base': './base.json' } },
      'node_modules/@acme/config/base.json': { include: ['${configDir}/lib/*'] },
      'core/tsconfig.json': { extends: ['@acme/config/base'], references: [{ path: '..' }] },
      'core/package.json': { name: 'core' },
      'web/tsconfig.app.json': {},
      ...classes('main.ts', 'other.ts', 'core/lib/a.ts', 'core/lib/deep/b.ts', 'web/c.ts'),
    }).discover();
    expect(found.modules.map(({ types }) => types![0]!.id)).toEqual([
      'core:lib/a.ts#A',
      'app:main.ts#A',
      'app:web/c.ts#A',
    ]);
    expect(found.problems).toEqual([]);
  });

  it('can be chosen by globs', async () => {
    const project = new Fixture(
      classes('src/a/x.ts', 'src/a/x.test.ts', 'src/b/x.ts', 'src/c/x.ts', 'extra/x.ts'),
    );
    expect(
      filesIn(await project.discover({ include: ['src/{a,b}/**', './extra'], exclude: ['src/b'] })),
    ).toEqual(['extra/x.ts', 'src/a/x.ts']);
    expect(filesIn(await project.discover({ include: ['**/*.test.ts'] }))).toEqual(['src/a/x.test.ts']);
  });

  it.each([
    [{ ifEnv: 'SHOP_STAGE' }, true],
    [{ ifEnv: '!SHOP_STAGE' }, false],
    [{ ifEnv: 'SHOP_STAGE=test' }, true],
    [{ ifEnv: 'SHOP_STAGE=live' }, false],
    [{ ifPackageAvailable: 'pg' }, true],
    [{ ifPackageNotAvailable: 'pg' }, false],
    [{ ifEnv: 'SHOP_STAGE', ifPackageAvailable: 'absent' }, false],
  ])('lose a file under %j: %s', async (conditions, excluded) => {
    vi.stubEnv('SHOP_STAGE', 'test');
    const project = new Fixture(classes('src/a.ts', 'node_modules/pg/index.js'));
    const found = await project.discover({ exclude: [{ pattern: '**/a.ts', ...conditions }] });
    expect(found.files.found).toBe(excluded ? 0 : 1);
  });

  it('are each found once, through symbolic links that loop or repeat', async () => {
    const project = new Fixture({
      ...classes('src/real/a.ts', 'shared/b.ts'),
      'src/c.ts': `import { A } from './alias/a'; class C extends A {}`,
    });
    project.link('src/alias', 'src/real');
    project.link('src/real/up', '.');
    project.link('src/self', 'src/self');
    project.link('src/shared', 'shared');
    project.link('shared/back', 'src');
    const found = await project.discover();
    expect(filesIn(found)).toEqual(['src/c.ts', 'src/real/a.ts', 'src/shared/b.ts']);
    expect(classIn(found, 'C').superclass).toEqual({ id: 'app:src/real/a.ts#A' });
  });

  it.each([
    ['{\n "include": [ }', 'tsconfig.json is not valid JSON'],
    ['{ "extends": "./none" }', "tsconfig.json extends './none', which does not exist"],
    ['{ "extends": "./tsconfig.json" }', 'tsconfig.json extends itself'],
    ['{ "references": [{ "path": "none" }] }', "tsconfig.json refers to 'none'"],
  ])('report the tsconfig %s', async (text, message) => {
    const { problems } = await new Fixture({ 'tsconfig.json': text }).discover();
    expect(problems).toMatchObject([
      { code: 'invalid-tsconfig', file: 'tsconfig.json', message: expect.stringContaining(message) },
    ]);
  });
});

describe('the layout', () => {
  it('pairs sources with their output', async () => {
    const project = new Fixture(classes('src/a.ts', 'src/b.mts', 'src/c.tsx'));
    const { layout } = await project.discover();
    for (const [file, twin] of Object.entries({
      'src/a.ts': 'dist/a.js',
      'src/b.mts': 'dist/b.mjs',
      'src/c.tsx': 'dist/c.js',
    })) {
      expect(layout.outputPath(file)).toBe(project.path(twin));
      expect(layout.locate(project.path(twin))).toEqual({ file, kind: 'output' });
      expect(layout.locate(layout.sourcePath(file))).toEqual({ file, kind: 'source' });
    }
    expect(layout.locate(`${tmpdir()}/a.ts`)).toBeUndefined();
    expect(layout.locate(project.path('scripts/run.js'))).toBeUndefined();
    expect(layout.locate(project.path('node_modules/x/a.js'))).toBeUndefined();
  });

  it.each([
    ['5.9.3', {}, 'dist/a.js'],
    ['6.0.0', {}, 'dist/src/a.js'],
    ['7.1.2', { 'dist/a.js': '' }, 'dist/a.js'],
  ])('infers rootDir for TypeScript %s, with output %j', async (version, output, twin) => {
    const project = new Fixture({
      'tsconfig.json': { compilerOptions: { outDir: 'dist' }, include: ['src'] },
      'node_modules/typescript/package.json': { version },
      ...classes('src/a.ts'),
      ...output,
    });
    const { layout } = await project.discover();
    expect(layout.outputPath('src/a.ts')).toBe(project.path(twin));
    expect(layout.locate(project.path(twin))).toEqual({ file: 'src/a.ts', kind: 'output' });
  });

  it('uses the tsconfig that owns a file', async () => {
    const project = new Fixture({
      'tsconfig.json': { compilerOptions: { noEmit: true }, references: [{ path: 'a' }, { path: 'b' }] },
      'a/tsconfig.json': { compilerOptions: { composite: true, outDir: '../out/a' } },
      'b/tsconfig.json': {},
      ...classes('a/x.ts', 'b/x.ts', 'x.ts'),
    });
    const { layout } = await project.discover();
    expect(['a/x.ts', 'b/x.ts', 'x.ts'].map((file) => layout.outputPath(file))).toEqual([
      project.path('out/a/x.js'),
      project.path('b/x.js'),
      undefined,
    ]);
  });
});

describe('findProjectRoot', () => {
  it('takes the nearest project, but not a package.json that a build left in its output', () => {
    const project = new Fixture({
      'dist/package.json': { name: 'app' },
      'dist/cjs/package.json': { type: 'commonjs' },
      'dist/cjs/main.js': '',
      'tool/package.json': { name: 'tool' },
    });
    project.link('current', 'dist/cjs');
    expect(findProjectRoot(project.path('current/main.js'))).toBe(project.root);
    expect(findProjectRoot(project.path('tool'))).toBe(project.path('tool'));
  });

  it('names the fix if there is none', () => {
    expect(() => findProjectRoot(new Fixture({}).path('absent'))).toThrow(
      expect.objectContaining({ code: 'no-project', message: expect.stringContaining('Set `root`') }),
    );
  });
});
