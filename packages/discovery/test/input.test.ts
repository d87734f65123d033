import { describe, expect, it } from 'vitest';
import { readJsonFile } from '@sinter/discovery';
import { classIn, filesIn, Fixture } from './fixture.js';

const ENCODINGS: Record<string, (text: string) => Buffer> = {
  'UTF-8 with a mark': (text) => Buffer.from(`\ufeff${text}`),
  'UTF-16LE': (text) => Buffer.from(`\ufeff${text}`, 'utf16le'),
  'UTF-16BE': (text) => Buffer.from(`\ufeff${text}`, 'utf16le').swap16(),
  'UTF-16LE without a mark': (text) => Buffer.from(text, 'utf16le'),
  CRLF: (text) => Buffer.from(text.replaceAll('\n', '\r\n')),
};

describe('files as people save them', () => {
  it.each(Object.entries(ENCODINGS))('reads %s, under an awkward path', async (_, encode) => {
    const found = await new Fixture(
      {
        'tsconfig.json': encode('{\n// sources\n"include": ["s r#c%20"],\n}'),
        's r#c%20/größe.ts': encode('// é😀\n/* 😀 */ export class Größe {}'),
        's r#c%20/b.ts': encode(`import { Größe } from './größe.js';\nclass B extends Größe {}`),
      },
      'a b#c%20[(',
    ).discover();
    expect(classIn(found, 'Größe')).toMatchObject({ line: 2, column: 23 });
    expect(classIn(found, 'B').superclass).toEqual({ id: 'app:s r#c%20/größe.ts#Größe' });
  });

  it('reads JSON with comments, and places a mistake in it', async () => {
    const project = new Fixture({ 'good.json': '{ "a": [1,], /* b */ }', 'bad.json': '{\n  "a" 1 }' });
    expect(await readJsonFile(project.path('good.json'))).toStrictEqual({ a: [1] });
    expect(await readJsonFile(project.path('none.json'))).toBeUndefined();
    await expect(readJsonFile(project.path('bad.json'))).rejects.toMatchObject({
      code: 'invalid-configuration',
      message: expect.stringContaining('bad.json:2:7 is not valid JSON: colon expected'),
    });
  });
});

describe('a file that cannot be scanned', () => {
  it.each([
    ['syntax-error', '// é😀\nconst é = ;', { line: 2, column: 11 }],
    ['file-too-large', ' '.repeat(8 * 2 ** 20 + 1), {}],
    ['nesting-too-deep', `type A = ${'Array<'.repeat(100_000)}`, { line: 1 }],
    ['nesting-too-deep', `const a = ${'(['.repeat(100_000)}`, { line: 1 }],
  ])('is a %s problem, and the others are still scanned', async (code, text, position) => {
    const found = await new Fixture({ 'src/a.ts': text, 'src/b.ts': 'class B {}' }).discover();
    expect(found.modules[0]!.problems).toMatchObject([{ code, file: 'src/a.ts', ...position }]);
    expect(filesIn(found)).toEqual(['src/a.ts', 'src/b.ts']);
  });

  const CHAINS: Record<string, (length: number) => string> = {
    arrows: (n) => `x = ${'async a =>\n'.repeat(n / 2)}1`,
    'bare arrows': (n) => `x = ${'a=>'.repeat(n)}1`,
    negations: (n) => `x = ${'! '.repeat(n)}a`,
    'conditional types': (n) => `type A = ${'A extends B ? C : '.repeat(n / 3)}D`,
    'function types': (n) => `type A = ${'() => '.repeat(n / 2)}D`,
    members: (n) => `const x = a${'\n.b'.repeat(n)}`,
    'qualified names': (n) => `class A { constructor(a: a${'.b'.repeat(n)}) {} }`,
    'array types': (n) => `class A { constructor(a: a${'[]'.repeat(n)}) {} }`,
    calls: (n) => `class A extends a${'.b<C, D>(e, f)'.repeat(n / 3)} {}`,
    sums: (n) => `const x = a${" + ';,' // ;\n".repeat(n)}`,
    bits: (n) => `type A = B\nenum E { x = a${' | a'.repeat(n)} }`,
    casts: (n) => `x = a${' as A'.repeat(n)}`,
    constructions: (n) => `x = ${'new\n'.repeat(n)}A`,
    branches: (n) => `${'if (a) b.c = d; else '.repeat(n)}e`,
    loops: (n) => `${'while (a)\n'.repeat(n)}b`,
  };

  it.each(['NONE', 'SINGLE_THREAD'] as const)(
    'is one with too long a chain (threads: %s)',
    (threadPoolType) => {
      const files = Object.entries(CHAINS).flatMap(([name, chain]): [string, string][] => [
        [`src/long ${name}.ts`, chain(1980)],
        [`src/too long ${name}.ts`, chain(120_000)],
      ]);
      const project = new Fixture(Object.fromEntries(files));
      const report =
        'for (const m of discovery.modules) for (const p of m.problems ?? []) console.log(p.file, p.message)';
      const { stdout, status } = project.run(project.script({ threadPoolType }, report));
      expect(status).toBe(0);
      expect(stdout.trim().split('\n')).toEqual(
        Object.keys(CHAINS)
          .sort()
          .map(
            (name) =>
              `src/too long ${name}.ts More than 2000 operators, calls or branches are chained. Split the chain, or leave the file out with \`discovery.exclude\`.`,
          ),
      );
    },
  );

  it.each([
    ['a union', `export type A =${"\n| 'a' | B<C>".repeat(5000)}`],
    ['statements without semicolons', 'a.b(c)\nif (a) b()\nelse c()\n'.repeat(5000)],
    ['cases', `switch (a) {${'case A.b:\n'.repeat(5000)}}`],
    ['a table', `x = [${'{ a: -1 }, '.repeat(5000)}]`],
    ['a template', `x = \`${'(a.b ${c.d}'.repeat(5000)}\``],
    ['a string', `x = '${'\\n'.repeat(4_000_000)}'`],
    ['a regular expression', `x = /${'\\(a+|'.repeat(5000)}b/`],
    ['elements', `x = <a>${'<b c="d" e={f} /><i>it\'s</i>\n'.repeat(5000)}</a>`],
  ])('is not one that is merely long: %s', async (_, text) => {
    const { modules } = await new Fixture({ 'src/a.tsx': `class Z {}\n${text}` }).discover();
    expect(modules[0]).not.toHaveProperty('problems');
  });

  it('is not one that merely has many brackets in strings, or many comparisons', async () => {
    const text = `class A {}\nconst s = '${'('.repeat(3000)}'\n${'x = a < b\n'.repeat(1000)}`;
    const { modules } = await new Fixture({ 'src/a.ts': text }).discover();
    expect(modules[0]).not.toHaveProperty('problems');
  });
});

it('names the fix if the parser cannot be loaded', () => {
  const project = new Fixture({ 'src/a.ts': 'class A {}' });
  const { stderr } = project.run(project.script({}, ''), ['--no-addons']);
  expect(stderr).toContain("code: 'parser-unavailable'");
});
