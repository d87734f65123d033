import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { runCommand } from '../src/command.js';
import { findImportViolations, MAY_IMPORT } from '../src/import-rules.js';
import { writeProject } from '../src/project.js';
import { REPOSITORY } from '../src/repository.js';

function repositoryWith(files: Record<string, string>): string {
  const root = mkdtempSync(join(tmpdir(), 'sinter-imports-'));
  onTestFinished(() => rmSync(root, { recursive: true }));
  writeProject(join(root, 'packages'), files);
  return root;
}

test('imports that go down, stay inside a package or name a library are allowed', () => {
  const root = repositoryWith({
    'http/src/index.ts': "import '#runtime'; import '#model'; import 'node:http';",
    'discovery/src/scan/file.ts': "import '../index.js'; import 'oxc-parser'; // import '#runtime'",
  });

  expect(findImportViolations(root)).toEqual([]);
});

test.each([
  "import { a } from '#runtime';",
  "import type { A } from '#runtime';",
  "export { a } from '#runtime';",
  "export * from '#runtime';",
  "await import('#runtime');",
  "require('#runtime');",
  "type A = import('#runtime').A;",
])('an import that goes up is caught: %s', (statement) => {
  const root = repositoryWith({ 'api/src/deep/a.ts': `// é\n${statement}` });

  expect(findImportViolations(root)).toEqual([
    "packages/api/src/deep/a.ts:2: '#runtime' is not allowed: api may import model",
  ]);
});

test('so are edges that import each other, ways round the imports map, and unknown packages', () => {
  const root = repositoryWith({
    'api/src/a.ts': "import '../../model/src/index.js';\nimport '@sinter/model';",
    'extra/src/a.ts': '',
    'redis/src/a.ts': "import '#http';",
  });

  expect(findImportViolations(root)).toEqual([
    "packages/api/src/a.ts:1: '../../model/src/index.js' is a path out of api: import a package by its # name",
    "packages/api/src/a.ts:2: '@sinter/model' goes round the imports map: import a package by its # name",
    'packages/extra: has no entry in tools/src/import-rules.ts',
    expect.stringContaining("packages/redis/src/a.ts:1: '#http' is not allowed"),
  ]);
});

test('a circle of value imports is caught, among files and among folders', () => {
  const root = repositoryWith({
    'api/src/a.ts': "import './b.js';",
    'api/src/b.ts': "export * from './a.js';",
    'api/src/left/one.ts': "import '../right/one.js';",
    'api/src/right/two.ts': "await import('../left/two.js');",
    'model/src/a.ts': "import './b.js';",
    'model/src/b.ts': "import type { A } from './a.js';",
  });

  expect(findImportViolations(root)).toEqual([
    'packages/api/src: these import each other: a.ts -> b.ts -> a.ts',
    'packages/api/src: these import each other: left -> right -> left',
  ]);
});

test('the rules allow no cycle', () => {
  const earlier: string[] = [];
  for (const [name, allowed] of MAY_IMPORT) {
    expect(earlier).toEqual(expect.arrayContaining([...allowed]));
    earlier.push(name);
  }
});

test('the command fails on a violation', () => {
  const root = repositoryWith({ 'model/src/a.ts': "import '#api';" });
  const check = (): string =>
    runCommand(REPOSITORY, process.execPath, ['--import', 'tsx', 'tools/src/check-imports.ts', root]);

  expect(check).toThrow(/exit code 1[^]*model may import no other package/);
});
