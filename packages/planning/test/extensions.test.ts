import { createContainer, Extension, Inject, Observes, ProcessAnnotatedType, Singleton } from 'sinter-di';
import { describe, expect, test } from 'vitest';
import { boot, failure, matching, problems, project, withCode } from '../../../tools/fixture/index.js';

const extension = (body) => `@Extension export class Ext { ${body} }\n`;
const SERVICES = `export interface Service {} export const Fast = qualifier('Fast');
  @Singleton export class Dep {}
  @Singleton @Fast export class Mail implements Service {
    constructor(public dep: Dep) {}
    @Produces port(): number { return 25; }
    @Observes on(_: string) { log.push('mail heard'); }
  }\n`;

test('the events come in order, and those of a bean stop at a veto', async () => {
  const source = (veto) =>
    SERVICES +
    extension(`
      @Observes z(_: BeforeShutdown) { log.push('before shutdown'); }
      @Observes y(_: Startup) { log.push('startup'); }
      @Observes x(_: AfterDeploymentValidation) { log.push('validated'); }
      @Observes async w(_: AfterBeanDiscovery) { await sleep(); log.push('after beans'); }
      @Observes v(e: ProcessObserverMethod<string>) { log.push('observer ' + e.observer.method); }
      @Observes u(e: ProcessBean<Service>) { log.push('bean ' + e.bean.label); }
      @Observes t(e: ProcessBeanAttributes<Service>) { log.push('attributes'); ${veto} }
      @Observes s(e: ProcessProducer) { log.push('producer ' + e.bean.label); }
      @Observes r(e: ProcessInjectionTarget<Mail>) { log.push('target'); }
      @Observes q(e: ProcessInjectionPoint<Dep>) { log.push('point ' + e.point.name); }
      @Observes p(_: AfterTypeDiscovery) { log.push('after types'); }
      @Observes o(e: ProcessAnnotatedType) { log.push('type ' + e.type.name); }
      @Observes n(_: BeforeBeanDiscovery) { log.push('before'); }
      @PreDestroy end() { log.push('destroyed'); }`);
  const before = ['before', 'type Dep', 'type Mail', 'after types', 'point dep', 'target', 'attributes'];
  const after = ['after beans', 'validated', 'startup', 'destroyed', 'before shutdown'];
  const plain = await boot(source(''));
  await plain.container.close();
  expect(plain.log).toEqual([...before, 'bean Mail', 'observer on', 'producer Mail.port', ...after]);

  const vetoed = await boot(source('e.veto();'));
  vetoed.container.event('string').fire('x');
  expect(() => vetoed.container.get('number')).toThrow(/an extension vetoed it/);
  await vetoed.container.close();
  expect(vetoed.log).toEqual([...before, ...after]);
});

test.each([
  ['AUTO', false],
  ['FIXED', true],
])(
  'under %s, observers hear only of their type or annotation, and no class is loaded unasked',
  async (threadPoolType, onWorkers) => {
    const fixture = project({
      'types.ts': `export interface Repo<T> {} export class User {} export const Audited = qualifier('Audited'); export const Old = qualifier('Old');`,
      'users.ts': `import type { Repo, User } from './types.js'; log.push('users loaded'); @Singleton export class Users implements Repo<User> {}`,
      'other.ts': `import { Audited, Old, type Repo } from './types.js'; log.push('other loaded');
      @Singleton @Old export class Notes implements Repo<string> {} @Singleton export class Log { @Produces @Audited n = 1 }`,
      'ext.ts': `import { Audited, Old, type Repo, type User } from './types.js';
      ${extension(`@Observes async a(e: ProcessAnnotatedType<Repo<User>>) { log.push(e.type.file); log.push((await e.type.load()).name); }
      @Observes b(e: ProcessAnnotatedType<Repo<unknown>>) { log.push('repo ' + e.type.name); }
      @Observes @WithAnnotations([Audited, Old]) c(e: ProcessAnnotatedType) { log.push('marked ' + e.type.name); }`)}`,
    });
    const container = await fixture.boot({ executor: { threadPoolType } });
    expect(fixture.log).toEqual([
      'repo Notes',
      'marked Notes',
      'marked Log',
      'src/users.ts',
      'users loaded',
      'Users',
      'repo Users',
    ]);
    expect(container.report().pool.preloadTasks > 0).toBe(onWorkers);
  },
);

describe('types', () => {
  test('annotations can be added to and removed from a type, a member and a parameter', async () => {
    const { container, log, Fast } = await boot(`${SERVICES}
      export abstract class Base { @Inject missing!: Date; inherited!: Dep }
      @Dependent export class App extends Base { plain!: Dep; constructor(public service: Service) { super(); } ready() { log.push('ready'); } }
      ${extension(`@Observes on({ type }: ProcessAnnotatedType<App>) {
        log.push(type.types, type.members.map(({ name, type }) => name + ': ' + type));
        type.add(Singleton, Named('app')).parameters[0].add(Fast);
        type.member('missing').remove(Inject);
        for (const name of ['plain', 'inherited']) type.member(name).add(Inject);
        type.member('ready').add(PostConstruct);
        log.push(type.annotations, type.get(Named), type.has(Dependent));
      }`)}`);
    const dep = container.get('Dep');
    expect({ ...container.getByName('app') }).toEqual({
      service: container.get('Service', Fast),
      plain: dep,
      inherited: dep,
    });
    expect(log).toEqual([
      ['App', 'Base'],
      ['missing: Date', 'inherited: Dep', 'plain: Dep', 'ready: undefined'],
      ['Singleton', 'Named'],
      { value: 'app' },
      false,
      'ready',
    ]);
  });

  test('a type can be vetoed, added or enabled', async () => {
    const { container } = await boot(`${SERVICES}
      export class Plain { constructor(public dep: Dep) {} }
      @Singleton @Alternative export class OtherDep extends Dep {}
      ${extension(`@Observes a(e: BeforeBeanDiscovery) { e.addAnnotatedType('Plain'); e.addAnnotatedType(Set).constructWith().add(Singleton); }
        @Observes b(e: ProcessAnnotatedType<Service>) { e.veto(); }
        @Observes c(e: AfterTypeDiscovery) { e.enable('alternatives', OtherDep); }`)}`);
    expect([
      container.get('Plain').dep.constructor.name,
      container.get(Set),
      container.select('number').isUnsatisfied(),
    ]).toEqual(['OtherDep', new Set(), true]);
  });

  test("another library's decorators can become a qualifier and an interceptor binding", async () => {
    const { container } =
      await boot(`const tag = (value: string): any => () => {}; const shout: any = () => {};
      @Singleton export class Texts { @Produces @tag('a') a = 'first'; @Produces @tag('b') b = 'second' }
      @Interceptor @shout @Priority(1) export class Shouter { @AroundInvoke on(call: InvocationContext) { return call.proceed() + '!'; } }
      @Singleton export class App { constructor(@tag('b') private text: string) {} @shout say() { return this.text; } }
      ${extension(`@Observes on(e: BeforeBeanDiscovery) { e.addQualifier('tag'); e.addInterceptorBinding('shout'); }`)}`);
    expect(container.get('App').say()).toBe('second!');
  });

  test('changes reach neither the index nor another container', async () => {
    const fixture =
      project(`${SERVICES} export abstract class Base { @Observes on(e: ProcessAnnotatedType<Service>) { e.veto(); } }
      export class Veto extends Base {}`);
    const has = async (options) => (await fixture.boot(options)).select('number').isUnsatisfied() === false;
    const { Veto } = fixture.load();
    expect([await has({ extensions: [Veto] }), await has(), await has({ extensions: [new Veto()] })]).toEqual(
      [false, true, false],
    );
  });
});

describe('beans', () => {
  test('an injection point, attributes and an observer can be changed', async () => {
    const { container, log, Fast } = await boot(`${SERVICES}
      @Singleton export class App { @Inject service!: Date; @Inject extra!: RegExp; @Observes on(_: string) { log.push('app heard'); } @Observes off(_: string, broken: Date) {} }
      ${extension(`@Observes a({ point }: ProcessInjectionPoint) {
          if (point.name === 'service') point.setType('Service').addQualifier(Fast);
          if (point.name === 'extra') point.setOptional(true);
        }
        @Observes b({ bean }: ProcessBeanAttributes<Dep>) { bean.setScope(Dependent).setName('dep').addType('Marker').addQualifier(Fast).addQualifier(Default); }
        @Observes c(e: ProcessObserverMethod) { if (e.observer.method === 'off') e.veto(); else if (e.observer.declaringClass === 'App') e.setPriority(1); }`)}`);
    expect(container.get('App').service).toBe(container.get('Service', Fast));
    expect(container.getByName('dep')).not.toBe(container.get('Marker', Fast));
    container.event('string').fire('x');
    expect(log).toEqual(['app heard', 'mail heard']);
  });

  test('the steps of an injection target and of a producer can be wrapped', async () => {
    const { container, log } = await boot(`@Singleton export class Dep {}
      @Dependent export class Job { @Inject dep!: Dep; @PostConstruct init() { log.push('init'); } @Produces static port = 25 }
      ${extension(`@Observes a(e: ProcessInjectionTarget<Job>) { e.wrap({
          produce(next) { log.push('produce'); return next(); },
          inject(job, next) { next(); log.push('injected ' + !!job.dep); },
          async postConstruct(job, next) { await sleep(); log.push('before init'); await next(); },
          preDestroy() { log.push('destroy'); },
        }); }
        @Observes b(e: ProcessProducer<number>) { e.wrap({ produce: (next) => next() + 1, dispose: (port) => void log.push('dispose ' + port) }); }`)}`);
    await container.destroy(await container.getAsync('Job'));
    await container.destroy(container.get('number'));
    expect(log).toEqual(['produce', 'injected true', 'before init', 'init', 'destroy', 'dispose 26']);
  });

  test('beans, observers and contexts can be added, and the extension injected', async () => {
    const { container, log } =
      await boot(`export interface Clock {} export const DayScoped = scope('DayScoped');
      @Singleton export class Dep {} @DayScoped export class Diary { pages = 0 }
      @Singleton export class App { constructor(public clock: Clock, public extension: Ext) {} }
      ${extension(`seen = 0; store = createContextStore();
        @Observes on(e: AfterBeanDiscovery) {
          this.seen++;
          e.addBean({ types: ['Clock'], dependencies: [Dep], create: (dep) => ({ dep }) });
          e.addObserver({ type: 'string', notify: (text) => void log.push(text) });
          e.addContext({ scope: DayScoped, current: () => this.store });
        }`)}`);
    container.event('string').fire('heard');
    const { clock, extension: instance } = container.get('App');
    expect([clock.dep, instance.seen, log, ++container.get('Diary').pages]).toEqual([
      container.get('Dep'),
      1,
      ['heard'],
      1,
    ]);
  });
});

describe('mistakes', () => {
  test('what extensions report or throw comes with the other problems', async () => {
    expect(
      await problems(`${SERVICES}@Singleton export class Needy { constructor(date: Date) {} }
        ${extension(`@Observes a(e: ProcessBean<Service>) { e.addProblem('No mail here.', { code: 'no-mail' }); }
        @Observes b(e: ProcessAnnotatedType<Dep>) { e.type.member('nothing'); }`)}
        @Extension export class Greedy { constructor(dep: Dep) {} }
        @Singleton export class Ordinary { @Observes on(_: AfterBeanDiscovery) {} }`),
    ).toEqual(
      matching(
        /\[no-mail\] No mail here.\nReported by Ext.a/,
        /No bean is a Date/,
        /extension-failed\] Ext.b failed on ProcessAnnotatedType: Dep has no member nothing/,
        /Greedy\(dep\) cannot be injected/,
        /Ordinary is no extension/,
      ),
    );
  });

  test('a problem after validation stops the boot, and a failure before shutdown goes to onError', async () => {
    const fixture = project(
      extension(`@Observes a(e: AfterDeploymentValidation) { e.addProblem('Not today.'); }
      @Observes b(_: Startup) { log.push('started'); } @Observes c(_: BeforeShutdown) { throw new Error('late'); }`),
    );
    const error = await failure(fixture.boot({ onError: ({ message }) => fixture.log.push(message) }));
    expect([error.problems, fixture.log]).toEqual([[withCode('extension-problem', /Not today/)], ['late']]);
  });

  test('an event stops working when its observer has finished', async () => {
    const { log } = await boot(
      SERVICES + extension(`@Observes on(e: ProcessAnnotatedType<Dep>) { log.push(e); }`),
    );
    expect(() => log[0].veto()).toThrow(withCode('event-expired'));
    expect(() => log[0].type.add(Inject)).toThrow(withCode('event-expired', /Ext.on/));
  });

  test.each(['BeforeBeanDiscovery', 'AfterBeanDiscovery'])(
    'in %s the BeanManager needs nonPortableMode',
    async (event) => {
      const source =
        SERVICES +
        extension(`@Observes a(_: ${event}, manager: BeanManager) { log.push(manager.select('number').get()); }
      @Observes b(_: AfterDeploymentValidation, manager: BeanManager) { log.push(manager.getBeans('Service', Any)[0].label); }`);
      expect(await problems(source)).toEqual(
        matching(/before the beans had been validated[^]*nonPortableMode/),
      );
      expect((await boot(source, { nonPortableMode: true })).log).toEqual([25, 'Mail']);
    },
  );
});

test('an extension that was not scanned works by reflection', async () => {
  @Singleton
  class Unwanted {}
  @Extension
  class Veto {
    @Observes on(event: ProcessAnnotatedType) {
      event.veto();
    }
  }
  const container = await createContainer({ discovery: false, classes: [Unwanted, Veto] });
  expect([container.select(Unwanted).isUnsatisfied(), container.get(Veto)]).toEqual([true, expect.any(Veto)]);
  await container.close();
});
