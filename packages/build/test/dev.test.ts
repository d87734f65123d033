import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { project } from '../../boot/test/fixture.js';
import { APP_OUTPUT, appSources } from '../../plugin/test/app.js';
import { develop } from './commands.js';

const source = (files, options = {}) => project({}, options).write(files, { build: false });
const desk = (body) => `import type { Greeter } from '@/greeter.js';
  @Singleton @Named export class Desk {
    constructor(readonly greeter: Greeter) {}
    answer(): string { ${body} }
    @PreDestroy async leave() { await sleep(20); console.log('desk closed'); }
  }`;
const english = `import type { Greeter } from '@/greeter.js'; import words from '@/words.json' with { type: 'json' };
  @Singleton export class English implements Greeter { greet() { return words.hello; } }`;

test('it restarts gracefully on each change, compiles only that, and outlasts mistakes', async () => {
  const app = source(
    {
      'greeter.ts': 'export interface Greeter { greet(): string }',
      'words.json': '{ "hello": "hello" }',
      'english.ts': english,
      'desk.ts': desk('return this.greeter.greet();'),
      'idle.ts': `console.log('IDLE'); @Singleton @Named export class Idle {}`,
      'main.ts': `const container = await createContainer();
        console.log(container.report().loading.mode, container.getByName('desk').answer(), 'ready');
        setInterval(() => {}, 1000);`,
    },
    { compilerOptions: { paths: { '@/*': ['./src/*'] } } },
  );
  const dev = develop(app);
  const after = async (files, pattern = /ready/) => (
    app.write(files, { build: false }),
    (await dev.until(pattern)).all
  );
  expect(await after({})).toBe('[sinter] Compiled 5 files.\nlazy hello ready\n');

  const edited = await after({ 'desk.ts': desk("return this.greeter.greet() + '!';") });
  expect(edited).toMatch(/desk.ts changed. Restarting[^]*desk closed[^]*lazy hello! ready/);
  expect(edited).toMatch(/Compiled 1 file\./);
  expect(await after({ 'words.json': '{ "hello": "hi" }' })).toMatch(/hi! ready/);

  const french = english.replace('English', 'French').replace('words.hello', "'salut'");
  expect(await after({ 'new/french.ts': french }, /Waiting/)).toMatch(
    /ambiguous-dependency[^]*French[^]*The app has failed/,
  );
  rmSync(join(app.root, 'src/english.ts'));
  expect(await after({})).toMatch(/salut! ready/);
  expect(await after({ 'desk.ts': desk('return (;') }, /Waiting/)).toMatch(/syntax-error[^]*desk.ts:4/);
  expect(await after({ 'desk.ts': desk("const n: number = 1; throw new Error('no');") }, /Waiting/)).toMatch(
    /at Desk.answer \(.*src.desk.ts:4:51\)/,
  );
  expect(await after({ '../sinter.config.json': '{ "bootstrap": 3 }' }, /Waiting/)).toMatch(
    /invalid-configuration/,
  );
  await after({ '../sinter.config.json': '{}', 'desk.ts': desk("return 'back';") }, /back ready/);

  expect(await dev.stop()).toBe(0);
  await dev.until(/desk closed/);
  expect((await develop(app).until(/ready/)).all).toBe('lazy back ready\n');
});

test.each([false, true])('an app with every feature runs (standard decorators: %s)', async (standard) => {
  const { stdout } = await develop(source(appSources(standard), { standard })).until(/The app has/);
  expect(stdout.trim()).toEqual(APP_OUTPUT);
});

test("another library's standard decorator gets its context, also once it has replaced an annotation", async () => {
  const app = source(
    {
      'tag.ts': `export const Tag = qualifier('Tag');`,
      'bean.ts': `import { Tag } from './tag.js'; @Singleton @Named @Tag export class Bean {}`,
      'main.ts': `(await createContainer()).getByName('bean');`,
    },
    { standard: true },
  );
  const dev = develop(app);
  await dev.until(/has ended/);
  app.write(
    { 'tag.ts': `export function Tag(_, context) { console.log(context.kind, context.name); }` },
    { build: false },
  );
  expect((await dev.until(/The app has/)).stdout).toBe('class Bean\n');
});

test('--inspect opens the inspector in the app, and an app that will not stop is ended', async () => {
  const app = source({
    '../sinter.config.json': '{ "shutdown": { "timeout": 1 } }',
    'main.ts': `import { url } from 'node:inspector'; process.on('SIGTERM', () => console.log('staying')); setInterval(() => {}, 1000); console.log(url(), 'ready');`,
  });
  const dev = develop(app, '--inspect=0');
  expect((await dev.until(/ready/)).stdout).toMatch(/^ws:\/\/127.0.0.1:\d+\//);
  expect(await dev.stop()).toBe(0);
  await dev.until(/staying[^]*has not stopped in time/);
});
