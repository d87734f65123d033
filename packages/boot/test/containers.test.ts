import { Inject, PreDestroy, Singleton } from 'sinter-di';
import { describe, expect, test } from 'vitest';
import { boot, failure, project, withCode } from '../../../tools/fixture/index.js';

describe('objects made elsewhere', () => {
  const SOURCE = `export interface Clock {}
    @Singleton export class Real implements Clock {}
    @Dependent export class Part { @PreDestroy end() { log.push('part'); } }
    export class Entity {
      @Inject static shared: Clock;
      @Inject clock!: Clock;
      @Inject part!: Part;
      constructor(public id: number) {}
      @PostConstruct init() { log.push('init ' + this.id); }
      @PreDestroy end() { log.push('end'); }
    }
    export class Slow { @Inject clock!: Clock; @PostConstruct async init() { await sleep(); log.push('slow'); } }
    export class Broken { @Inject date!: Date }`;

  test('are injected, and their handle destroys what was made for them', async () => {
    const fixture = project(SOURCE);
    const container = await fixture.boot();
    const { Entity, Slow, Broken } = fixture.load();
    const handle = container.inject(new Entity(7));
    expect([handle.get().clock, Entity.shared]).toEqual([container.get('Clock'), undefined]);
    await handle.destroy();
    expect(() => container.inject(new Slow())).toThrow(/injectAsync/);
    expect((await container.injectAsync(new Slow())).get().clock).toBeDefined();
    expect(fixture.log).toEqual(['init 7', 'end', 'part', 'slow']);
    expect(() => container.inject(new Broken())).toThrow(/No bean is a Date[^]*Broken.date/);
    expect(() => container.inject({})).toThrow(withCode('invalid-argument', /Object.assign/));
  });

  test('may be of a class that was not scanned', async () => {
    const { container } = await boot(SOURCE);
    class Local {
      @Inject('Clock') clock: unknown;
    }
    expect(container.inject(new Local()).get().clock).toBe(container.get('Real'));
  });

  test('static members belong to one container at a time', async () => {
    const fixture = project(SOURCE);
    const { Entity } = fixture.load();
    const first = await fixture.boot({ staticInjection: [Entity] });
    await expect(fixture.boot({ staticInjection: [Entity] })).rejects.toEqual(
      withCode('static-injection-conflict'),
    );
    await fixture.boot();
    expect(Entity.shared).toBe(first.get('Clock'));
    await first.close();
    expect(Entity.shared).toBeUndefined();
    expect((await fixture.boot({ staticInjection: [Entity] })).get('Clock')).toBe(Entity.shared);
  });
});

test('containers over the same classes share nothing', async () => {
  const fixture = project(
    `@ApplicationScoped @Named export class Counter { n = 0; next() { return ++this.n; } }`,
  );
  const [a, b] = await Promise.all([fixture.boot(), fixture.boot()]);
  expect([a, a, b].map((container) => container.getByName('counter').next())).toEqual([1, 2, 1]);
  await a.close();
  expect(b.getByName('counter').next()).toBe(2);
});

describe('a child container', () => {
  const SOURCE = `export interface Clock { name: string }
    export const Traced = interceptorBinding('Traced');
    @Interceptor @Traced @Priority(1) export class Tracer { @AroundInvoke wrap(call: InvocationContext) { log.push('traced'); return call.proceed(); } }
    @Singleton export class Real implements Clock { name = 'real'; @PreDestroy end() { log.push('parent'); } }
    @Singleton export class Report { constructor(public clock: Clock) {} @Observes on(s: string) { log.push('parent hears ' + s); } }
    @Singleton @Alternative export class Fake implements Clock { name = 'fake' }
    export class Job { constructor(public clock: Clock, public report: Report) {} @Traced run() {} }`;

  test("overrides for its own lookups and beans, and leaves the parent's alone", async () => {
    const fixture = project(SOURCE);
    const { Fake, Job } = fixture.load();
    const parent = await fixture.boot();
    const child = await parent.createChild({ classes: [Fake, Job] });
    const job = child.get(Job);
    job.run();
    expect(
      [job.clock, job.report.clock, child.get('Clock'), parent.get('Clock')].map(({ name }) => name),
    ).toEqual(['fake', 'real', 'fake', 'real']);
    expect([job.report, fixture.log]).toEqual([parent.get('Report'), ['traced']]);
    expect(parent.select(Job).isUnsatisfied()).toBe(true);
  });

  test('sends its events up, and closes before its parent', async () => {
    const { container, log } = await boot(SOURCE);
    @Singleton
    class Tenant {
      @PreDestroy end() {
        log.push('child');
      }
    }
    const child = await container.createChild({ classes: [Tenant] });
    const grandchild = await child.createChild({
      beans: [{ types: ['Clock'], create: () => ({ name: 'own' }) }],
    });
    expect([grandchild.get(Tenant), grandchild.get('Clock').name]).toEqual([child.get(Tenant), 'own']);
    grandchild.event('string').fire('it');
    await container.close();
    expect(log).toEqual(['parent hears it', 'child', 'parent']);
    expect(() => grandchild.get('Clock')).toThrow(withCode('container-closed'));
  });

  test('never silently lacks an interceptor that the parent removed', async () => {
    const fixture = project(SOURCE);
    const parent = await fixture.boot({ bootstrap: { unusedBeans: { excludeType: 'Report' } } });
    const error = await failure(parent.createChild({ classes: [fixture.load().Job] }));
    expect(error.problems).toEqual([withCode('removed-bean', /Tracer/)]);
  });

  test('is validated', async () => {
    const { container } = await boot(SOURCE);
    const error = await failure(
      container.createChild({ beans: [{ types: ['X'], dependencies: ['Clock', Date], create: () => 1 }] }),
    );
    expect(error.problems).toEqual([withCode('unsatisfied-dependency', /No bean is a Date/)]);
  });
});
