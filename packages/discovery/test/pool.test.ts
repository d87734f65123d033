import { spawnSync } from 'node:child_process';
import { availableParallelism } from 'node:os';
import { describe, expect, it, onTestFinished } from 'vitest';
import { createExecutor, discover, type Executor, type PoolSettings } from '@sinter/discovery';
import type { PreloadTask } from '@sinter/model';
import { Fixture, POOL, SETTINGS } from './fixture.js';

/** Enough text for the scanner to switch to raw transfer, with characters that shift its offsets. */
const FILES = Object.fromEntries(
  Array.from({ length: 40 }, (_, n) => [
    `src/c${n}.ts`,
    `import { C${n + 1} } from './c${n + 1}'; /* ${'é😀'.repeat(700)} */ export class C${n} { constructor(next: C${n + 1}) {} }`,
  ]),
);
const PRELOAD: PreloadTask = {
  observers: [
    { type: { id: 'A' }, qualifierKeys: [] },
    { type: { id: 'B' }, qualifierKeys: [] },
  ],
  events: [['A'], ['B', 'A'], ['C']].map((ids) => ({ types: ids.map((id) => ({ id })), qualifierKeys: [] })),
  declarations: [],
};
const MATCHES = [[0], [0, 1], []];

function executorWith(settings: Partial<PoolSettings>): Executor {
  const executor = createExecutor({ ...POOL, ...settings });
  onTestFinished(() => executor.close());
  return executor;
}

describe('every setting gives the same result', () => {
  it.each<[Partial<PoolSettings>, { scan: boolean; preloadTasks: number; most: number }]>([
    [{ threadPoolType: 'AUTO' }, { scan: false, preloadTasks: 0, most: 0 }],
    [{ threadPoolType: 'NONE' }, { scan: false, preloadTasks: 0, most: 0 }],
    [
      { threadPoolType: 'FIXED', threadPoolSize: 3, preloaderThreadPoolSize: 2 },
      { scan: true, preloadTasks: 2, most: 3 },
    ],
    [{ threadPoolType: 'FIXED_TIMEOUT' }, { scan: true, preloadTasks: 1, most: 2 }],
    [
      { threadPoolType: 'SINGLE_THREAD', preloaderThreadPoolSize: 4 },
      { scan: true, preloadTasks: 1, most: 1 },
    ],
    [{ threadPoolType: 'COMMON' }, { scan: true, preloadTasks: 1, most: availableParallelism() }],
    [
      { threadPoolType: 'FIXED', concurrentDeployment: false },
      { scan: false, preloadTasks: 1, most: 1 },
    ],
  ])('%j', async (settings, expected) => {
    const project = new Fixture(FILES);
    const executor = executorWith(settings);
    const before = performance.now();
    const { modules } = await discover(project.root, SETTINGS, executor);
    expect(modules).toStrictEqual((await project.discover({ cache: false })).modules);
    expect(await executor.preload(PRELOAD)).toEqual(MATCHES);

    const { stats, timings } = executor;
    expect([stats.scanTasks > 0, stats.preloadTasks]).toEqual([expected.scan, expected.preloadTasks]);
    expect(stats.threads).toBeLessThanOrEqual(expected.most);
    const scans = timings.filter(({ kind }) => kind === 'scan');
    expect(scans.reduce((sum, { items }) => sum + items, 0)).toBe(40);
    expect(scans.every(({ thread }) => thread > 0)).toBe(expected.scan);
    expect(
      timings.every(({ start, end }) => before - 5 < start && start <= end && end < performance.now() + 5),
    ).toBe(true);
  });
});

describe('threads', () => {
  async function threadOf(executor: Executor): Promise<number> {
    await executor.preload(PRELOAD);
    return executor.timings.at(-1)!.thread;
  }

  it.each([
    ['FIXED', true],
    ['FIXED_TIMEOUT', false],
  ] as const)('of %s outlive the keep-alive time: %s', async (threadPoolType, outlive) => {
    const executor = executorWith({ threadPoolType, threadPoolSize: 1, threadPoolKeepAliveTime: 0.02 });
    const first = await threadOf(executor);
    await new Promise((resolve) => setTimeout(resolve, 150));
    const second = await threadOf(executor);
    expect([second > 0, second === first]).toEqual([true, outlive]);
  });

  it('of COMMON serve the next container too', async () => {
    const first = executorWith({ threadPoolType: 'COMMON' });
    const thread = await threadOf(first);
    await first.close();
    expect(await threadOf(executorWith({ threadPoolType: 'COMMON' }))).toBe(thread);
  });

  it('give their work back when the executor closes', async () => {
    const executor = executorWith({ threadPoolType: 'FIXED' });
    const pending = executor.preload(PRELOAD);
    await executor.close();
    expect(await pending).toEqual(MATCHES);
  });

  it.each(['FIXED', 'FIXED_TIMEOUT', 'COMMON'] as const)(
    'of %s neither keep the process alive nor let it end early',
    (threadPoolType) => {
      const project = new Fixture(FILES);
      const script = project.script(
        { threadPoolType, threadPoolDebug: true },
        'console.log(discovery.modules.length)',
      );
      const { status, stdout, stderr } = project.run(script);
      expect([status, stdout]).toEqual([0, '40\n']);
      expect(stderr).toMatch(/^\[sinter\] scan: \d+ files? on thread \d+ in [\d.]+ ms/);
    },
  );
});

describe('trouble with threads costs only time', () => {
  const REPORT = 'console.log(discovery.modules.length, executor.stats.scanTasks); await executor.close();';
  const onWorkers = (code: string): string => `if (!require('node:worker_threads').isMainThread) { ${code} }`;

  it.each([
    ['FIXED', 'throws as it starts', 'throw new Error("no")'],
    ['FIXED_TIMEOUT', 'throws as it starts', 'throw new Error("no")'],
    ['FIXED_TIMEOUT', 'exits as it starts', 'process.exit(0)'],
    ['FIXED', 'dies in a task', 'require("node:crypto").hash = () => process.exit(1)'],
  ] as const)('when a worker of %s %s', (threadPoolType, _, code) => {
    const project = new Fixture({ ...FILES, 'sabotage.cjs': onWorkers(code) });
    const env = { NODE_OPTIONS: `--require ${JSON.stringify(project.path('sabotage.cjs'))}` };
    expect(project.run(project.script({ threadPoolType }, REPORT), [], env)).toMatchObject({
      status: 0,
      stdout: '40 0\n',
    });
  });

  it('when the process may not start any', () => {
    const project = new Fixture(FILES);
    const permission = process.allowedNodeEnvironmentFlags.has('--permission')
      ? '--permission'
      : '--experimental-permission';
    const flags = [permission, '--allow-fs-read=*', '--allow-addons'];
    expect(project.run(project.script({ threadPoolType: 'FIXED' }, REPORT), flags)).toMatchObject({
      status: 0,
      stdout: '40 0\n',
    });
  });

  it('under a loader', () => {
    const project = new Fixture(FILES);
    const { status, stdout } = project.run(project.script({ threadPoolType: 'FIXED' }, REPORT), [
      '--import',
      'tsx',
    ]);
    expect([status, stdout]).toEqual([0, '40 2\n']);
  });

  it.runIf(process.platform === 'linux').each([2, 4])(
    'with %i GiB of address space, too little for raw transfer',
    (gibibytes) => {
      const project = new Fixture(FILES);
      const script = project.script({ threadPoolType: 'FIXED', threadPoolSize: 8 }, REPORT);
      const command = `ulimit -v ${gibibytes * 2 ** 20} && exec "$0" --input-type=module --eval "$1"`;
      const { status, stdout } = spawnSync('sh', ['-c', command, process.execPath, script], {
        encoding: 'utf8',
      });
      expect([status, stdout.split(' ')[0]]).toEqual([0, '40']);
    },
  );
});
