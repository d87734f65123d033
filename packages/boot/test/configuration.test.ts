import { createContainer } from 'sinter-di';
import { afterEach, expect, test, vi } from 'vitest';
import { failure, project, withCode } from '../../../tools/fixture/index.js';

const BEAN = `@Singleton export class App {}`;

afterEach(() => {
  vi.unstubAllEnvs();
  vi.restoreAllMocks();
});

test('code beats variables, which beat the file, which beats the external configuration', async () => {
  const fixture = project(BEAN);
  const size = async (options = {}) => (await fixture.boot(options)).report().cache.max;
  const externalConfiguration = { resolution: { cacheSize: 4 } };
  expect(await size()).toBe(65_536);
  expect(await size({ externalConfiguration })).toBe(4);
  fixture.write({
    '../sinter.config.json': '{ // small\n "$schema": "x", "resolution": { "cacheSize": 3, }, }',
  });
  expect(await size({ externalConfiguration })).toBe(3);
  vi.stubEnv('SINTER_RESOLUTION_CACHE_SIZE', '2');
  expect(await size({ externalConfiguration })).toBe(2);
  expect(await size({ externalConfiguration, resolution: { cacheSize: 1 } })).toBe(1);
});

test('variables take the usual spellings', async () => {
  vi.stubEnv('SINTER_EXECUTOR_THREAD_POOL_TYPE', ' single-thread\r');
  vi.stubEnv('SINTER_BOOTSTRAP_CONCURRENT_DEPLOYMENT', '0');
  vi.stubEnv('SINTER_BOOTSTRAP_ALLOW_OPTIMIZED_CLEANUP', '"FALSE"');
  vi.stubEnv('SINTER_BOOTSTRAP_LOADING', 'Lazy');
  vi.stubEnv('SINTER_DISCOVERY_EXCLUDE', 'src/{a,b}.ts, src/c.ts');
  vi.stubEnv('SINTER_PROXY_DUMP', '');
  const container = await project({ 'a.ts': BEAN, 'c.ts': BEAN, 'd.ts': BEAN }).boot();
  expect(container.report()).toMatchObject({
    pool: { type: 'SINGLE_THREAD', scanTasks: 0 },
    beans: { discovered: 1, removed: 0 },
    loading: { mode: 'lazy' },
  });
});

test('each invalid value is named with its key and source', async () => {
  vi.stubEnv('SINTER_EXECUTOR_THREAD_POOL_SIZE', 'many');
  const fixture = project({
    'app.ts': BEAN,
    '../sinter.config.json': '{ "bootstrap": { "unusedBeans": { "excludeType": "(" } }, "executor": 4 }',
  });
  const error = await failure(fixture.boot({ resolution: { cacheSize: 0 }, classes: [undefined] }));
  expect(error.problems.map(({ code }) => code)).toEqual(Array(5).fill('invalid-configuration'));
  expect(error.problems.map(({ message }) => message.split('\n')[0])).toEqual([
    'The option classes is not a list of classes.',
    'resolution.cacheSize is 0 in the options.',
    'executor.threadPoolSize is "many" in the variable SINTER_EXECUTOR_THREAD_POOL_SIZE.',
    'bootstrap.unusedBeans.excludeType is "(" in sinter.config.json.',
    'executor is 4 in sinter.config.json.',
  ]);
});

test('a file that is not JSON is a problem with its place', async () => {
  const error = await failure(project({ '../sinter.config.json': '{\n  "a": nope\n}' }).boot());
  expect(error.problems).toEqual([withCode('invalid-configuration', /sinter.config.json:2:8/)]);
});

test('an unknown key warns, and suggests the nearest', async () => {
  const emit = vi.spyOn(process, 'emitWarning').mockImplementation(() => {});
  vi.stubEnv('SINTER_BOOTSTRAP_LOADNG', 'lazy');
  await (await createContainer({ discovery: false, executor: { threadPoolSiz: 1 }, cacheSize: 1 })).close();
  expect(emit.mock.calls.map(([text]) => text.replace(/.*Did you mean /, ''))).toEqual([
    'executor.threadPoolSize?',
    'resolution.cacheSize?',
    'SINTER_BOOTSTRAP_LOADING?',
  ]);
});
