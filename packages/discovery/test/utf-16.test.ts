import { expect, it } from 'vitest';
import { Fixture, parametersOf } from './fixture.js';

const SETTINGS = JSON.stringify({
  compilerOptions: {
    baseUrl: 'src',
    paths: { '*': ['any/*'], '@/*': ['far/*'], '@/near/*': ['near/*'] },
    rootDirs: ['src', 'made'],
    moduleSuffixes: ['.node', ''],
  },
});

it.each([
  ['tsconfig.json', 'utf8'],
  ['tsconfig.json', 'utf16le'],
  ['base.json', 'utf16le'],
] as const)('resolves imports by the settings of %s in %s', async (file, encoding) => {
  const found = await new Fixture({
    'tsconfig.json': { extends: './base.json' },
    [file]: Buffer.from(`\ufeff${SETTINGS}`, encoding),
    ...Object.fromEntries(
      ['src/any/a', 'src/far/near/b', 'src/near/b', 'src/lib/c', 'made/d', 'src/e', 'src/e.node'].map(
        (path) => [`${path}.ts`, 'export interface T {}'],
      ),
    ),
    'src/user.ts': `class User { constructor(
      a: import('a').T, b: import('@/near/b').T, c: import('lib/c.js').T, d: import('./d.js').T, e: import('./e.js').T) {} }`,
  }).discover();
  expect(parametersOf(found, 'User')).toEqual([
    'any/a.ts#T',
    'near/b.ts#T',
    'lib/c.ts#T',
    'app:made/d.ts#T',
    'e.node.ts#T',
  ]);
});
