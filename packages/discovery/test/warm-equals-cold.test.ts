import { existsSync, mkdirSync, renameSync } from 'node:fs';
import { dirname, posix } from 'node:path';
import fc from 'fast-check';
import { expect, it } from 'vitest';
import type { Image } from '@sinter/image';
import { Fixture, settle } from './fixture.js';

// Few names and few paths, so that random files really do import, hide and re-export each other.
const FILES = [
  'src/a.ts',
  'src/b.ts',
  'src/b/index.ts',
  'src/c.ts',
  'src/c.d.ts',
  'src/deep/d.ts',
  'lib/e.ts',
  'lib/a.ts',
  'lib/e/index.ts',
  'ws/src/index.ts',
  'ws/out/index.d.ts',
];
const MODULES = ['src/a', 'src/b', 'src/c', 'src/deep/d', 'lib/e', '@/a', '@/e', '#d', 'pg', 'ws'];

const file = fc.constantFrom(...FILES);
const name = fc.constantFrom('A', 'B', 'C');
const statement = fc.tuple(fc.nat(11), name, name, fc.constantFrom(...MODULES), fc.nat(2));
type Statement = typeof statement extends fc.Arbitrary<infer Value> ? Value : never;

function render(path: string, statements: readonly Statement[]): string {
  const lines = statements.map(([form, own, other, module, n], line) => {
    const from = /^(?:src|lib)\//.test(module) ? `./${posix.relative(dirname(path), module)}` : module;
    const local = `I${line}`;
    const imported = `import { ${other} as ${local} } from '${from}';`;
    return [
      `export * from '${from}';`,
      `export * from '${from}';`,
      `export { ${other} as ${own} } from '${from}';`,
      `export interface ${own}<T = ${n}> {}`,
      `export const ${own} = ${n};`,
      `export const ${own} = di.qualifier('Q${n}');`,
      `${imported} export type ${own} = ${local}[];`,
      `${imported} export class ${own} extends ${local} {}`,
      `${imported} @di.Priority(${local}) class Bean${line} { constructor(x: ${local}) {} }`,
      `${imported} @${local} class Bean${line} implements ${local} {}`,
      `${imported} container.get(${local});`,
      n === 0 ? 'class {{' : '',
    ][form];
  });
  return [`import * as di from 'sinter-di';`, ...lines].join('\n');
}

type Edit = (project: Fixture) => void;

function edit<Value>(
  arbitrary: fc.Arbitrary<Value>,
  apply: (project: Fixture, value: Value) => void,
): fc.Arbitrary<Edit> {
  return arbitrary.map((value) =>
    Object.assign((project: Fixture) => apply(project, value), {
      toString: () => `${apply.name} ${JSON.stringify(value)}`,
    }),
  );
}

const write = edit(
  fc.tuple(file, fc.array(statement, { minLength: 1, maxLength: 5 })),
  function write(project, [path, statements]) {
    project.write({ [path]: render(path, statements) });
  },
);
const restructure = fc.oneof(
  edit(fc.constantFrom(...FILES, 'src/b', 'lib'), function remove(project, path) {
    project.remove(path);
  }),
  edit(fc.tuple(file, file), function rename(project, [from, to]) {
    mkdirSync(dirname(project.path(to)), { recursive: true });
    if (existsSync(project.path(from))) renameSync(project.path(from), project.path(to));
  }),
  edit(
    fc.tuple(fc.subarray(['src', 'lib']), fc.constantFrom('./src/*', './lib/*'), fc.boolean(), fc.boolean()),
    function tsconfig(project, [extra, target, verbatim, merged]) {
      const compilerOptions = {
        paths: { '@/*': [target, './lib/*'] },
        rootDirs: merged ? ['src', 'lib'] : undefined,
        verbatimModuleSyntax: verbatim,
      };
      project.write({ 'tsconfig.json': { compilerOptions, include: ['src/*', ...extra] } });
    },
  ),
  edit(
    fc.tuple(fc.constantFrom('', 'src/deep/'), name, file),
    function manifest(project, [directory, own, target]) {
      project.write({ [`${directory}package.json`]: { name: own, imports: { '#d': `./${target}` } } });
    },
  ),
  edit(fc.constantFrom('none', 'installed', 'linked'), function install(project, state) {
    project.remove('node_modules/pg');
    if (state === 'installed') project.write({ 'node_modules/pg/package.json': {} });
    if (state === 'linked') project.link('node_modules/pg', 'ws');
  }),
);
const step = fc.record({
  // Several at once is a branch switch.
  edits: fc.array(fc.oneof({ arbitrary: write, weight: 3 }, restructure), { minLength: 1, maxLength: 3 }),
  exclude: fc.constantFrom([], [], [], [], ['src/c.ts']),
  settles: fc.nat(7).map((n) => n === 0),
});

function resultOf(found: Image): unknown {
  const importers = FILES.map((path) => [...found.importersOf([path])]);
  return { modules: found.modules, problems: found.problems, found: found.files.found, importers };
}

it('gives a warm boot the result of a cold one, after any edits', async () => {
  const property = fc.asyncProperty(
    fc.array(write, { minLength: 10, maxLength: 14 }),
    fc.array(step, { minLength: 8, maxLength: 12 }),
    async (initial, steps) => {
      const project = new Fixture({
        'ws/package.json': { name: 'ws', main: 'out/index.js' },
        'ws/tsconfig.json': { compilerOptions: { outDir: 'out' } },
      });
      project.link('node_modules/ws', 'ws');
      for (const { edits, exclude, settles } of [{ edits: initial, exclude: [], settles: true }, ...steps]) {
        for (const apply of edits) apply(project);
        if (settles) await settle();
        const warm = await project.discover({ exclude });
        expect(resultOf(warm)).toStrictEqual(resultOf(await project.discover({ exclude, cache: false })));
      }
    },
  );
  await fc.assert(property, {
    // Shrinking replays whole histories, and would outlast the test's timeout.
    endOnFailure: true,
    seed: Number(process.env.SEED ?? 20_240_607),
    numRuns: Number(process.env.RUNS ?? 50),
  });
});
