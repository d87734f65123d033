import { expect, it } from 'vitest';
import { filesIn, Fixture } from './fixture.js';

it.each([
  ['package.json', Buffer.from('\ufeff{}', 'utf16le'), /not in UTF-8/],
  ['package.json', '{ "name": "app", }', /not valid JSON/],
  ['tsconfig.json', Buffer.from('{ "include": ["größe"] }', 'latin1'), /legacy code page/],
  ['src/a.ts', Buffer.from('export class Café {}', 'latin1'), /neither UTF-8 nor UTF-16/],
])('names the cause if %s cannot be read as it was saved (%#)', async (file, content, cause) => {
  const { problems, modules } = await new Fixture({ [file]: content }).discover();
  expect([...problems, ...modules.flatMap((module) => module.problems ?? [])]).toMatchObject([
    { file, message: expect.stringMatching(cause) },
  ]);
});

it('excludes a file however its accents are composed', async () => {
  const fixture = new Fixture({ 'src/ä.ts': 'class A {}', 'src/b.ts': 'class B {}' });
  expect(filesIn(await fixture.discover({ exclude: ['src/ä.ts'.normalize('NFD')] }))).toEqual(['src/b.ts']);
});
