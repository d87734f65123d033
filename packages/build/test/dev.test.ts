import { spawnSync } from 'node:child_process';
import { existsSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { expect, test } from 'vitest';
import { APP_OUTPUT, appSources } from '../../plugin/test/app.js';
import { develop, source } from './commands.js';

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

test('workers, cluster workers and libraries get the sources, and a library gets the instance that the app has', async () => {
  const app = source({
    '../node_modules/finder/package.json': '{ "name": "finder" }',
    '../node_modules/finder/index.js': `exports.load = (path) => import(path);`,
    'order.ts': `export class Order { constructor(readonly id: number) {} }`,
    'worker.ts': `import { parentPort } from 'node:worker_threads'; import { Order } from './order.js'; parentPort!.postMessage(new Order(1).id);`,
    'main.ts': `import cluster from 'node:cluster'; import { once } from 'node:events'; import { Worker } from 'node:worker_threads';
      import { load } from 'finder'; import { Order } from './order.js';
      if (cluster.isPrimary) {
        const worker = new Worker(new URL('./worker.js', import.meta.url));
        console.log(...(await once(worker, 'message')), ...(await once(cluster.fork(), 'message')).slice(0, 1), (await load(import.meta.dirname + '/order.ts')).Order === Order);
      } else process.send!(new Order(2).id, () => process.exit());`,
  });
  const dev = develop(app);
  expect((await dev.until(/The app has/)).stdout).toBe('1 2 true\n');
  app.write(
    { 'worker.ts': `import { parentPort } from 'node:worker_threads'; parentPort!.postMessage(3);` },
    { build: false },
  );
  expect((await dev.until(/The app has/)).stdout).toBe('3 2 true\n');
});

test('it honours bootstrap.loading, ends child processes, and ignores a file that nothing reads', async () => {
  const main = (word) => `import { spawn } from 'node:child_process'; import { writeFileSync } from 'node:fs';
    writeFileSync('env.js', String(Date.now()));
    const child = spawn(process.execPath, ['-e', 'setTimeout(() => {}, 60_000)'], { stdio: 'ignore' });
    console.log((await createContainer()).report().loading.mode, child.pid, '${word}');`;
  const app = source({
    '../sinter.config.json': '{ "bootstrap": { "loading": "eager" } }',
    'bean.ts': '@Singleton @Named export class Bean {}',
    'main.ts': main('first'),
  });
  const dev = develop(app);
  const [mode, child] = (await dev.until(/first/)).stdout.split(' ');
  expect(mode).toBe('eager');
  app.write({ 'bean.test.ts': '', 'notes.json': '{}' }, { build: false });
  await setTimeout(700);
  app.write({ 'main.ts': main('second') }, { build: false });
  expect((await dev.until(/second/)).all.match(/\S+ changed/g)).toEqual(['src/main.ts changed']);
  const isRunning = () =>
    existsSync(`/proc/${child}`)
      ? !readFileSync(`/proc/${child}/stat`, 'utf8').includes(') Z ')
      : spawnSync('kill', ['-0', child]).status === 0;
  expect(isRunning()).toBe(false);
});
