import { Any, Named, RequestScoped, unwrap } from 'sinter-di';
import { describe, expect, test } from 'vitest';
import { boot, matching, problems, withCode } from '../../../tools/fixture/index.js';

const HANDLERS = `
  export const Kind = qualifier<{ value: string }>('Kind');
  export interface Handler {}
  @Singleton export class Plain implements Handler {}
  @Singleton @Kind('a') @Priority(1) export class Low implements Handler {}
  @Singleton @Kind('b') @Priority(9) export class High implements Handler {}
  @Singleton export class Secret {}
  @Singleton export class App { constructor(public some: Instance<Handler>, @Any public all: Instance<Handler>) {} }`;
const WORKERS = `
  let next = 0;
  @Dependent export class Part { @PreDestroy end() { log.push('part'); } }
  @Dependent export class Worker { id = ++next; constructor(part: Part) { log.push('made ' + this.id); } @PreDestroy async end() { log.push('ended ' + this.id); } }
  @Dependent export class Boss { constructor(public workers: Instance<Worker>) {} }`;
const names = (beans) => [...beans].map((bean) => bean.constructor.name);

describe('Instance', () => {
  test('iterates from the highest priority, and select() drops the implied @Default', async () => {
    const { container, Kind, Low } = await boot(HANDLERS);
    const { some, all } = container.get('App');
    expect(names(all)).toEqual(['High', 'Low', 'Plain']);
    expect(
      names([
        some.get(),
        some.select(Kind('a')).get(),
        all.select(Low).get(),
        all.select('High', Kind('b')).get(),
      ]),
    ).toEqual(['Plain', 'Low', 'Low', 'High']);
    expect([
      all.isAmbiguous(),
      some.isAmbiguous(),
      all.select(Kind('a')).select(Kind('b')).isUnsatisfied(),
    ]).toEqual([true, false, true]);
    expect(() => all.get()).toThrow(withCode('ambiguous-dependency'));
    expect(all.handles().map(({ bean }) => [bean.label, bean.qualifier(Kind)?.value])).toEqual([
      ['High', 'b'],
      ['Low', 'a'],
      ['Plain', undefined],
    ]);
  });

  test('a name from outside selects only within the type', async () => {
    const { all } = (await boot(HANDLERS)).container.get('App');
    expect(['Secret', 'Nothing', 'Low'].map((name) => all.select(name).isUnsatisfied())).toEqual([
      true,
      true,
      false,
    ]);
    expect(() => all.select('Secret').get()).toThrow(/can only narrow/);
  });

  test('enabled alternatives eliminate the other beans', async () => {
    const { container } = await boot(
      `${HANDLERS} @Singleton @Alternative @Priority(1) export class Only implements Handler {}`,
    );
    expect(names(container.get('App').all)).toEqual(['Only']);
  });

  test('async iteration waits for each bean', async () => {
    const { container } = await boot(`export interface Step { ready: boolean }
      @Dependent export class A implements Step { ready = false; @PostConstruct async init() { await sleep(); this.ready = true; } }
      @Dependent export class B implements Step { ready = true }`);
    const ready = [];
    for await (const step of container.select('Step')) ready.push(step.ready);
    expect(ready).toEqual([true, true]);
  });

  test('owns its dependents until they, or its own owner, are destroyed', async () => {
    const { container, log } = await boot(WORKERS);
    const boss = container.get('Boss');
    const [first] = [boss.workers.get(), boss.workers.get()];
    await boss.workers.destroy(first);
    await boss.workers.destroy(first);
    expect(log.splice(0)).toEqual(['made 1', 'made 2', 'ended 1', 'part']);
    await container.destroy(boss);
    expect(log.splice(0)).toEqual(['ended 2', 'part']);
    boss.workers.get();
    await container.close();
    expect(log).toEqual(['made 3', 'ended 3', 'part']);
  });

  test('destroying a proxy destroys the current instance, and the next call makes another', async () => {
    const { container, log } = await boot(`let next = 0;
      @ApplicationScoped export class Cache { id = ++next; get() { return this.id; } @PreDestroy end() { log.push(this.id); } }`);
    const cache = container.get('Cache');
    for (let call = 0; call < 50; call++) cache.get();
    await container.select('Cache').destroy(cache);
    expect([log, cache.get()]).toEqual([[1], 2]);
  });
});

test('a handle is lazy, and is destroyed at most once', async () => {
  const { container, log } = await boot(WORKERS);
  const handle = container.select('Worker').getHandle();
  await handle.destroy();
  expect(log).toEqual([]);
  expect(await Promise.all([handle.getAsync(), handle.getAsync()])).toEqual([handle.get(), handle.get()]);
  await Promise.all([handle[Symbol.asyncDispose](), handle.destroy()]);
  expect(log).toEqual(['made 1', 'ended 1', 'part']);
  expect(() => handle.get()).toThrow(withCode('handle-destroyed'));
});

test('a Provider is validated, gets on demand, and breaks a cycle', async () => {
  const { container } = await boot(`
    @Singleton export class A { constructor(public b: Provider<B>) {} }
    @Dependent export class B { constructor(public a: A) {} }`);
  expect(container.get('A').b.get().a).toBe(container.get('A'));
  expect(
    await problems(`export interface X {} @Singleton export class A { constructor(x: Provider<X>) {} }`),
  ).toEqual(matching(/No bean is an? X/));
});

describe('InjectionPoint', () => {
  const SOURCE = `
    export const Setting = qualifier<{ value: string; parse?: (s: string) => unknown }>('Setting', { nonbinding: ['value', 'parse'] });
    export interface Where<T> { point: InjectionPoint }
    @Singleton export class Wheres { @Produces @Default @Setting('') make<T>(point: InjectionPoint): Where<T> { return { point }; } }
    @Singleton export class App {
      @Inject @Setting({ value: 'port', parse: Number }) field!: Where<number>;
      @Inject lookup!: Instance<Where<string>>;
      constructor(public parameter: Where<App>) {}
    }`;

  test('describes the field or parameter, with members that source cannot show', async () => {
    const { container, Setting } = await boot(SOURCE);
    const { field, parameter } = container.get('App');
    expect(field.point).toMatchObject({ declaringClass: 'App', member: 'field', type: 'Where<number>' });
    expect(field.point.qualifier(Setting)).toEqual({ value: 'port', parse: Number });
    expect([parameter.point.member, parameter.point.qualifier(Setting)]).toEqual(['constructor', undefined]);
    expect(container.get('Where<App>', ...field.point.qualifiers).point.qualifier(Setting).value).toBe(
      'port',
    );
  });

  test("through an Instance, shows what was selected and the Instance's member", async () => {
    const { container, Setting } = await boot(SOURCE);
    const { point } = container
      .get('App')
      .lookup.select(Setting({ value: 'host', parse: String }))
      .get();
    expect([point.member, point.type, point.qualifier(Setting)]).toEqual([
      'lookup',
      'Where<string>',
      { value: 'host', parse: String },
    ]);
  });

  test('is only for dependent beans', async () => {
    expect(await problems(`@Singleton export class A { @Inject point!: InjectionPoint }`)).toEqual(
      matching(/misplaced-injection-point/),
    );
  });
});

describe('BeanManager', () => {
  test('finds and resolves beans', async () => {
    const { container } = await boot(`${HANDLERS}
      @Singleton @Alternative @Priority(1) @Named export class Best implements Handler { constructor(public manager: BeanManager, public own: Container) {} }`);
    const { manager, own } = container.getByName('best');
    const beans = manager.getBeans('Handler', Any);
    expect(beans.map(({ label }) => label)).toEqual(['Plain', 'Low', 'High', 'Best']);
    expect(manager.resolve(beans)).toMatchObject({
      name: 'best',
      scope: 'Singleton',
      types: ['Best', 'Handler'],
      file: 'src/app.ts',
    });
    expect(manager.getReference(manager.getBeansByName('best')[0])).toBe(
      container.get('Best', Named('best')),
    );
    expect(() => manager.resolve(beans.slice(0, 2))).toThrow(withCode('ambiguous-dependency'));
    expect([manager.resolve([]), own, manager.isContextActive(RequestScoped)]).toEqual([
      undefined,
      container,
      false,
    ]);
  });

  test('a creational context owns dependents, and an injection target runs each step by itself', async () => {
    const { container, log, Job } = await boot(`${WORKERS}
      export class Job { @Inject part!: Part; constructor(public worker: Worker) {} @PostConstruct init() { log.push('init'); } @PreDestroy end() { log.push('job'); } }`);
    const manager = container.beanManager;
    const context = manager.createCreationalContext();
    const target = manager.createInjectionTarget(Job);
    const job = target.produce(context);
    expect(job.part).toBeUndefined();
    target.inject(job, context);
    target.postConstruct(job);
    await target.preDestroy(job);
    expect(unwrap(await manager.getReferenceAsync(manager.getBeans('Worker')[0], context)).id).toBe(2);
    await context.release();
    expect(log).toEqual(['made 1', 'init', 'job', 'made 2', 'ended 2', 'part', 'part', 'ended 1', 'part']);
  });
});
