import { afterEach, expect, test, vi } from 'vitest';
import { project } from '../../../../tools/fixture/index.js';

afterEach(() => vi.unstubAllEnvs());

async function beansOf(files, options) {
  const container = await project(files).boot({
    ...options,
    bootstrap: { allowOptimizedCleanup: false, ...options.bootstrap },
  });
  return container.beanManager.getBeans('unknown').map(({ label }) => label);
}

const PLAIN = `export class Clock {}
  export class Mail { constructor(clock: Clock) {} }
  export abstract class Base {}
  class Hidden {}
  export class Placed { constructor(id: string, clock: Clock) {} }
  export class Failure extends Error {}
  export class UserDto {}
  @Singleton export class OrderDto {}`;

test('in all mode every exported concrete class is a bean, unless it holds data or is vetoed by name', async () => {
  const discovery = { mode: 'all' };
  expect(await beansOf(PLAIN, {})).toEqual(['OrderDto']);
  expect(await beansOf(PLAIN, { discovery })).toEqual(['Clock', 'Mail', 'UserDto', 'OrderDto']);
  expect(
    await beansOf(PLAIN, { discovery, bootstrap: { vetoTypesWithoutBeanDefiningAnnotation: 'Dto$' } }),
  ).toEqual(['Clock', 'Mail', 'OrderDto']);
});

const FOLDERS = Object.fromEntries(
  ['A', 'B'].map((name) => [`${name.toLowerCase()}/bean.ts`, `@Singleton export class ${name} {}`]),
);

test.each([
  [{ include: ['src/b/**'] }, ['B']],
  [{ exclude: ['**/b/*.ts'] }, ['A']],
  [{ exclude: [{ pattern: 'src/b', ifEnv: 'STAGE' }] }, ['A']],
  [{ exclude: [{ pattern: 'src/b', ifEnv: '!STAGE' }] }, ['A', 'B']],
  [{ exclude: [{ pattern: 'src/b', ifEnv: 'STAGE=test' }] }, ['A']],
  [{ exclude: [{ pattern: 'src/b', ifEnv: 'STAGE=live' }] }, ['A', 'B']],
  [{ exclude: [{ pattern: 'src/b', ifPackageAvailable: 'sinter-di' }] }, ['A']],
  [{ exclude: [{ pattern: 'src/b', ifPackageNotAvailable: 'sinter-di' }] }, ['A', 'B']],
  [{ exclude: [{ pattern: 'src/b', ifEnv: 'STAGE', ifPackageAvailable: 'absent' }] }, ['A', 'B']],
])('discovery %j finds %j', async (discovery, expected) => {
  vi.stubEnv('STAGE', 'test');
  expect(await beansOf(FOLDERS, { discovery })).toEqual(expected);
});

test('discovery.cache moves the index, or does without', async () => {
  const fixture = project(FOLDERS);
  const parsed = async (cache) => (await fixture.boot({ discovery: { cache } })).report().files.parsed;
  expect([
    await parsed('.index'),
    await parsed('.index'),
    await parsed(false),
    await parsed('elsewhere'),
  ]).toEqual([2, 0, 2, 2]);
});
