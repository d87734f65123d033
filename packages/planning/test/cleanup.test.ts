import { expect, test } from 'vitest';
import { project, withCode } from '../../../tools/fixture/index.js';
import { serverHostOf } from '@sinter/runtime';

/** One module for each bean, which notes that it was loaded. */
function modules(beans: Record<string, string>) {
  const names = Object.keys(beans);
  const imports = (own, source) =>
    names
      .filter((name) => name !== own && new RegExp(`\\b${name}\\b`).test(source))
      .map((name) => `import { ${name} } from './${name}.js';`);
  return Object.fromEntries(
    Object.entries(beans).map(([name, source]) => [
      `${name}.ts`,
      `${imports(name, source).join('')} log.push('${name}'); ${source}`,
    ]),
  );
}

const UNUSED = {
  Idle: `@Singleton export class Idle { constructor(helper: Helper) {} }`,
  Helper: `@Dependent export class Helper {}`,
  Ying: `@ApplicationScoped export class Ying { constructor(other: Yang) {} }`,
  Yang: `@ApplicationScoped export class Yang { constructor(other: Ying) {} }`,
};
/** A key that the scan cannot see. */
const opaque = (name) => name;

test('what no root leads to is removed and never imported, dead cycles included', async () => {
  const fixture = project({
    ...modules({
      ...UNUSED,
      ByName: `@Singleton @Named export class ByName { constructor(used: Used) {} }`,
      Used: `@Singleton export class Used {}`,
      Pinned: `@Singleton @Unremovable export class Pinned { @Inject all!: Instance<Plugin> }`,
      Plugin: `export interface Plugin {}`,
      Extra: `const Q = qualifier('Q'); @Dependent @Q export class Extra implements Plugin {}`,
      Early: `@Singleton @Eager export class Early {}`,
      Watcher: `@Singleton export class Watcher { @Observes on(_: string) {} }`,
      Entity: `export class Entity { @Inject needed!: Needed }`,
      Needed: `@Singleton export class Needed {}`,
      ByClass: `@Singleton export class ByClass {}`,
      Caller: `export const call = (container: Container) => [container.get(ByClass), container.select('ByKey')];`,
      Imported: `@Singleton export class Imported {}`,
      ForSynthetic: `@Singleton export class ForSynthetic {}`,
    }),
    'key.ts': `log.push('ByKey'); @Singleton export class ByKey {}`,
  });
  fixture.load('Imported.ts');
  const container = await fixture.boot({
    beans: [{ types: ['Made'], dependencies: ['ForSynthetic'], create: () => 1 }],
  });
  expect(fixture.log.toSorted()).toEqual(
    'ByClass ByKey ByName Early Extra ForSynthetic Imported Needed Pinned Used Watcher'.split(' '),
  );
  expect(container.report()).toMatchObject({ beans: { discovered: 16, removed: 4 }, modulesLoaded: 11 });
  expect(container.get(fixture.load('Imported.ts').Imported)).toBeDefined();
});

test('a lookup of a removed bean says how to keep it', async () => {
  const fixture = project(modules(UNUSED));
  const container = await fixture.boot();
  const removed = withCode('removed-bean', /Idle \(src\/Idle.ts:1\) was removed[^]*@Unremovable/);
  expect(() => container.get(opaque('Idle'))).toThrow(removed);
  expect(fixture.log).toEqual([]);
  expect(() => container.get(fixture.load('Idle.ts').Idle)).toThrow(removed);
});

test('removal never changes which bean a lookup means', async () => {
  const container = await project(`
    export interface Clock {}
    @Singleton @Unremovable export class Real implements Clock {}
    @Singleton @Alternative @Priority(1) export class Fake implements Clock {}`).boot();
  expect(() => container.get('Clock')).toThrow(withCode('removed-bean', /Fake/));
  expect(() => [...container.select('Clock')]).toThrow(withCode('removed-bean'));
});

test("a class that another container loaded is not the program's import", async () => {
  const fixture = project(modules(UNUSED));
  await fixture.boot({ bootstrap: { allowOptimizedCleanup: false } });
  expect(fixture.log).toHaveLength(4);
  expect((await fixture.boot()).report().beans.removed).toBe(4);
});

test.each([
  [{ excludeType: '^Idle$' }, 2],
  [{ excludeType: 'src/Ying' }, 2],
  [{ excludeType: 'ALL' }, 0],
  [{ excludeAnnotation: 'Dependent' }, 3],
  [{ excludeType: 'NONE', excludeAnnotation: 'NONE' }, 4],
])('the exclusions %o leave %i beans removed', async (unusedBeans, removed) => {
  const container = await project(modules(UNUSED)).boot({ bootstrap: { unusedBeans } });
  expect(container.report().beans).toEqual({ discovered: 4, removed });
});

test('a removed base class or holder still serves the beans that are kept', async () => {
  const container = await project(`
    @Singleton export class Dep {}
    @ApplicationScoped export class Base { @Inject dep!: Dep; hello() { return this.dep.constructor.name; } }
    @Named export class Sub extends Base {}
    @Singleton export class Holder { @Produces @Named static port = 80; }`).boot();
  expect([container.getByName('sub').hello(), container.getByName('port')]).toEqual(['Dep', 80]);
  expect(container.report().beans.removed).toBe(2);
});

test('of a removed bean, only a tombstone and the name of its class are left', async () => {
  const host = serverHostOf(await project(modules(UNUSED)).boot());
  const [id] = host.vocabulary.names.candidates('Idle');
  expect(host.vocabulary.types.get(id)).toEqual({
    kind: 'class',
    id,
    name: 'Idle',
    file: 'src/Idle.ts',
    released: true,
  });
  expect(host.resolver.withRawType(id)).toEqual([
    expect.objectContaining({ kind: 'removed', label: 'Idle' }),
  ]);
  expect(host.resolver.withRawType(id)[0]).not.toHaveProperty('dependencies');
});
