import { subscribe, unsubscribe } from 'node:diagnostics_channel';
import { ApplicationScoped, createContextStore, Singleton } from 'sinter-di';
import { expect, onTestFinished, test } from 'vitest';
import { boot, failure, matching, problems, withCode } from '../../../tools/fixture/index.js';

test('@AutoClose closes beans and products after their callbacks, also hot ones and after a failure', async () => {
  const { container, Brief, log } = await boot(`
    @Dependent @AutoClose export class Brief { [Symbol.dispose]() { log.push('brief'); } }
    @Singleton @Eager @AutoClose export class Pool {
      @PreDestroy stop() { log.push('stop'); throw new Error('no'); }
      async [Symbol.asyncDispose]() { await sleep(); log.push('async'); }
      [Symbol.dispose]() { log.push('sync'); }
    }
    export interface File {}
    @Singleton export class Files {
      constructor(pool: Pool) {}
      @Produces @Singleton @Eager @AutoClose async file(): Promise<File> { return { [Symbol.dispose]: () => log.push('file') }; }
      @Disposes flush(file: File) { log.push('flush'); }
      @Produces @Singleton @Eager @AutoClose date(): Date { return new Date(); }
    }`);
  for (let count = 0; count < 50; count++) await container.destroy(container.get(Brief));
  expect(log.splice(0)).toHaveLength(50);
  expect(container.report().warnings).toEqual([
    withCode('misplaced-annotation', /Files.date has @AutoClose, but neither/),
  ]);
  expect((await failure(container.close())).code).toBe('destruction-failed');
  expect(log).toEqual(['flush', 'file', 'stop', 'async']);
});

test('@ActivateRequestContext gives each call a context, joins a running one, and is waited for', async () => {
  const { container, Jobs, Unit, log } = await boot(`let ids = 0;
    export const Logged = interceptorBinding('Logged');
    @RequestScoped export class Unit { id = ++ids; @PreDestroy async end() { await sleep(); log.push('end ' + this.id); } }
    @Interceptor @Logged @Priority(0) export class Logging {
      constructor(private unit: Unit) {}
      @AroundInvoke a(call: InvocationContext) { log.push(call.bean.label + ' ' + this.unit.id); return call.proceed(); }
    }
    @Singleton export class Jobs {
      constructor(private unit: Unit) {}
      @ActivateRequestContext async run(ms = 1) { await sleep(ms); return this.unit.id; }
      @ActivateRequestContext @Logged now() { return this.unit.id; }
    }`);
  const jobs = container.get(Jobs);
  expect([await jobs.run(), log.splice(0)]).toEqual([1, ['end 1']]);
  expect([jobs.now(), log.splice(0)]).toEqual([2, ['Jobs 2']]);
  const { id, late } = await container.withRequest(() => ({
    id: container.get(Unit).id,
    late: jobs.run(10),
  }));
  expect(await late).toBe(id);
  const last = jobs.run(20);
  await container.close();
  expect([await last, log.at(-1)]).toEqual([4, 'end 4']);
});

test('@ActivateRequestContext works on a class, in an app without interceptors', async () => {
  const { container, Jobs } = await boot(`@RequestScoped export class Unit { id = 7; }
    @Singleton @ActivateRequestContext export class Jobs { constructor(private unit: Unit) {} run() { return this.unit.id; } }`);
  expect(container.get(Jobs).run()).toBe(7);
});

test('EventMetadata tells how each event was sent', async () => {
  const { container, Till, Sold, log } =
    await boot(`export const By = qualifier<{ who: string }>('By', { nonbinding: ['who'] });
    export interface News {} export class Sold implements News {}
    const note = (m: EventMetadata) => log.push([m.type, m.qualifier(By)?.who, m.qualifiers.length, m.injectionPoint?.member, m.injectionPoint?.type]);
    @Singleton export class Till { @Inject news!: Event<News>; sell(who: string) { this.news.select(By({ who })).fire(new Sold()); } }
    @Singleton export class Audit {
      @Observes see(_: News, metadata: EventMetadata) { note(metadata); }
      @ObservesAsync later(_: Sold, metadata: EventMetadata) { note(metadata); }
      @Observes up(_: Startup, metadata: EventMetadata) { note(metadata); }
    }`);
  for (let count = 0; count < 40; count++) container.get(Till).sell(`${count}`);
  await container.event(Sold).fireAsync(new Sold());
  expect([log[0], ...log.slice(-2)]).toEqual([
    ['Startup', undefined, 2, undefined, undefined],
    ['Sold', '39', 2, 'news', 'Event<News>'],
    ['Sold', undefined, 2, undefined, undefined],
  ]);
  expect(await problems('@Dependent export class A { @Inject m!: EventMetadata }')).toEqual(
    matching(/is no parameter of an observer/),
  );
});

test('InjectionPoint tells the bean, the position and the other annotations', async () => {
  const { container, Sub } = await boot(`export const Hint = (_: string) => () => {};
    export interface Seen {}
    @Dependent export class Points {
      @Produces seen(p: InjectionPoint): Seen { return [p.bean?.label, p.declaringClass, p.position, p.annotations, p.annotation('Hint'), p.annotation(Inject)]; }
    }
    export abstract class Base { @Inject @Hint('x') field!: Seen; }
    @Dependent export class Sub extends Base { constructor(_: Points, readonly second: Seen) { super(); } }`);
  expect({ ...container.get(Sub) }).toEqual({
    field: ['Sub', 'Base', undefined, ['Inject', 'Hint'], { value: 'x' }, {}],
    second: ['Sub', 'Sub', 1, [], undefined, undefined],
  });
});

test('the built-in beans can be looked up', async () => {
  const { container, User, log } =
    await boot(`@Singleton export class Clock { @Observes on(text: string) { log.push(text); } }
    @Dependent export class User {
      @Inject manager!: Provider<BeanManager>; @Inject own!: Instance<Container>;
      @Inject texts!: Provider<Event<string>>; @Inject clocks!: Provider<Provider<Clock>>;
    }`);
  const user = container.get(User);
  user.texts.get().fire('hello');
  expect([...user.own]).toEqual([container]);
  expect(user.manager.get()).toBe(container.get('BeanManager'));
  expect(user.manager.get()).toBe(container.beanManager);
  expect([user.clocks.get().get().constructor.name, log]).toEqual(['Clock', ['hello']]);
});

test('what an extension adds is announced, and a class added twice makes a bean for each qualifier', async () => {
  const { container, Pool, Main, Copy, log } =
    await boot(`export const Main = qualifier('Main'), Copy = qualifier('Copy');
    export class Pool {} export class Late {} export class Key {}
    @Extension export class Adds {
      @Observes a(event: BeforeBeanDiscovery) {
        event.addAnnotatedType(Pool).add(Singleton, Main);
        event.addAnnotatedType(Pool).add(Dependent, Copy);
        event.addAnnotatedType(Pool).add(Priority(3));
      }
      @Observes b(event: AfterTypeDiscovery) { event.addAnnotatedType(Late); }
      @Observes c(event: AfterBeanDiscovery) {
        event.addBean({ types: [Key], create: () => new Key() });
        event.addObserver({ type: Key, notify() {} });
      }
      @Observes type(event: ProcessAnnotatedType) { log.push('type ' + event.type.annotations); }
      @Observes bean(event: ProcessBean<Key>) { log.push(event.bean.label); }
      @Observes observer(event: ProcessObserverMethod<Key>) { log.push(event.observer.method); }
    }`);
  expect(log).toEqual([
    'type Singleton,Main,Priority',
    'type Dependent,Copy',
    'type ',
    'synthetic Key',
    'notify',
  ]);
  expect(container.get(Pool, Main)).toBe(container.get(Pool, Main));
  expect(container.get(Pool, Copy)).not.toBe(container.get(Pool, Copy));
});

test('a veto of a configured alternative or of a specializer leaves a working app', async () => {
  const { container, Van, log } = await boot(
    `export interface Lamp {}
    @Dependent export class Plain implements Lamp {} @Dependent @Alternative export class Fake implements Lamp {}
    @Dependent export class Van { @Produces size(): number { return 3; } @Observes up(_: Startup) { log.push(this.constructor.name); } }
    @Dependent @Specializes export class Truck extends Van {}
    @Dependent @Specializes export class Rig extends Truck {}
    @Extension export class Off {
      @Observes a(event: ProcessAnnotatedType<Fake>) { event.veto(); }
      @Observes b(event: ProcessBeanAttributes<Truck>) { event.veto(); }
    }`,
    { alternatives: ['Fake'] },
  );
  expect([
    container.get('Lamp').constructor.name,
    container.get(Van).constructor,
    container.get('number'),
    log,
  ]).toEqual(['Plain', Van, 3, ['Van']]);
});

test('a contradictory definition fails the boot if it is miswired, and warns if it works', async () => {
  expect(await problems('@Dependent export class A { @Inject @Produces clock!: Date; }')).toEqual(
    matching(/A.clock has both @Inject and @Produces/),
  );
  const { container } = await boot(`@Dependent export class A {
    @Inject @Produces clock!: Date; constructor() { this.clock = new Date(); }
    @Inject @Observes hear(_: string) {}
    @Singleton helper() {} }`);
  expect(container.report().warnings.map(({ message }) => message)).toEqual(
    matching(/A.clock has both/, /A.hear has both/, /A.helper has @Singleton, but is no producer/),
  );
  for (const scope of [ApplicationScoped, Singleton])
    expect(await problems('@Dependent export class A {}', { contexts: [{ scope, current() {} }] })).toEqual(
      matching(/would never be asked/),
    );
});

test('the contexts of one scope may take turns, but not overlap', async () => {
  const { fixture, Shift, Till } = await boot(
    `export const Shift = scope('Shift'); @Shift export class Till { ring() { return 1; } }`,
  );
  const stores = [createContextStore(), undefined];
  const contexts = [0, 1].map((index) => ({ scope: Shift, current: () => stores[index] }));
  const container = await fixture.boot({ contexts, classes: [Till] });
  expect(container.get(Till).ring()).toBe(1);
  stores[1] = createContextStore();
  expect(() => container.get(Till).ring()).toThrow(withCode('ambiguous-context'));
});

test('phases, creations and contexts are published to whoever listens, also one who comes late', async () => {
  const heard = [];
  const listen = (name) => {
    const listener = (message) => heard.push(`${name} ${message.phase ?? message.bean ?? message.scope}`);
    subscribe(`sinter:${name}`, listener);
    onTestFinished(() => void unsubscribe(`sinter:${name}`, listener));
  };
  listen('boot:phase');
  const { container, Top, Unit } =
    await boot(`@Dependent export class Part {} @Dependent export class Top { constructor(part: Part) {} }
    @RequestScoped export class Unit { go() {} }`);
  expect(heard.splice(0)).toEqual(expect.arrayContaining(['boot:phase scan', 'boot:phase start']));
  const work = () => container.withRequest(() => [container.get(Top), container.get(Unit).go()]);
  for (let count = 0; count < 50; count++) await work();
  ['bean:created', 'context:begin', 'context:end'].forEach(listen);
  await work();
  expect(heard).toEqual([
    'context:begin RequestScoped',
    'bean:created Part',
    'bean:created Top',
    'bean:created Unit',
    'context:end RequestScoped',
  ]);
});
