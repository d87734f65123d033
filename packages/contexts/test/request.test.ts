import { setTimeout as delay } from 'node:timers/promises';
import { currentContainer } from 'sinter-di';
import { describe, expect, test } from 'vitest';
import { boot, withCode } from '../../../tools/fixture/index.js';

const REQUEST = `let next = 0;
  @RequestScoped export class Trace { id = ++next; @PreDestroy async end() { await sleep(); log.push('end ' + this.id); } }
  @Singleton export class Service { constructor(private trace: Trace) {} async id() { const first = this.trace.id; await sleep(); return [first, this.trace.id]; } }`;

describe('the request scope', () => {
  test('gives a long-lived bean the instance of each request, and destroys it before the promise settles', async () => {
    const { container, log } = await boot(REQUEST);
    const run = () => container.withRequest(() => container.get('Service').id());
    expect(await Promise.all([run(), run()])).toEqual([
      [1, 1],
      [2, 2],
    ]);
    await expect(
      container.withRequest(() => Promise.reject(new Error(`in ${container.get('Trace').id}`))),
    ).rejects.toThrow('in 3');
    expect(log).toEqual(['end 1', 'end 2', 'end 3']);
  });

  test('works alike once it is hot, and its beans and proxies run generated code', async () => {
    const { container, log } = await boot(`let next = 0;
      @Dependent export class Part { id = ++next; }
      @Dependent export class Lease { @PreDestroy end() { log.push('returned'); } }
      @RequestScoped export class Plain { @Inject field!: Part;
        constructor(readonly part: Part) { if (log.includes('fail')) throw new Error('no plain'); }
        ids() { return [this.part.id, this.field.id]; } }
      @RequestScoped export class Owner { constructor(_: Lease) {} use() {} }`);
    const [plain, owner] = [container.get('Plain'), container.get('Owner')];
    for (let request = 0; request < 80; request++) {
      const seen = await container.withRequest(
        () => (owner.use(), [plain.ids(), plain.ids(), plain.part.id]),
      );
      const ids = [2 * request + 1, 2 * request + 2];
      expect([seen, log.splice(0)]).toEqual([[ids, ids, ids[0]], ['returned']]);
    }

    const fake = { ids: () => 'fake' };
    expect(
      await container.withRequest(() => [
        plain.ids(),
        container.withReplacement('Plain', fake, () => plain.ids()),
        plain.ids(),
      ]),
    ).toEqual([[161, 162], 'fake', [161, 162]]);
    const { late } = await container.withRequest(
      () => (plain.ids(), { late: delay(5).then(() => plain.ids()) }),
    );
    await expect(late).rejects.toEqual(withCode('context-not-active'));
    expect(() => plain.ids()).toThrow(withCode('context-not-active'));
    log.push('fail');
    await expect(container.withRequest(() => plain.ids())).rejects.toThrow('no plain');
    await container.close();
    expect(() => plain.ids()).toThrow(withCode('container-closed'));
  });

  test.each(['RequestScoped', 'Dependent'])(
    'a hot @%s bean is refused too if an initializer returns a promise',
    async (scope) => {
      const { container, log } = await boot(`@${scope} export class Job {
      @Inject setUp() { return log.length > 0 ? Promise.reject(new Error('late')) : undefined; } run() {} }`);
      const run = () => container.withRequest(() => container.get('Job').run());
      for (let request = 0; request < 40; request++) await run();
      log.push('promise');
      await expect(run()).rejects.toEqual(withCode('bean-not-ready', /Job.setUp returned a promise/));
    },
  );

  test('is not active outside, nor for work that outlives it', async () => {
    const { container } = await boot(REQUEST);
    const trace = container.get('Trace');
    const inactive = withCode('context-not-active', /Trace is @RequestScoped[^]*withRequest/);
    expect(() => trace.id).toThrow(inactive);
    const { late } = await container.withRequest(() => ({
      late: new Promise((resolve) => setTimeout(resolve, 20)).then(() => trace.id),
    }));
    await expect(late).rejects.toEqual(inactive);
  });

  test('nests, and belongs to one container', async () => {
    const { container, fixture } = await boot(REQUEST);
    const other = await fixture.boot({ bootstrap: { allowOptimizedCleanup: false } });
    const trace = container.get('Trace');
    await container.withRequest(async () => {
      expect([
        trace.id,
        await container.withRequest(() => trace.id),
        await other.withRequest(() => trace.id),
      ]).toEqual([1, 2, 1]);
      expect(() => other.get('Trace').id).toThrow(withCode('context-not-active'));
      expect([currentContainer(), await other.withRequest(currentContainer)]).toEqual([container, other]);
    });
    expect(currentContainer).toThrow(withCode('no-current-container', /2 containers/));
    await other.close();
    expect(currentContainer()).toBe(container);
  });

  test('is there for a @PostConstruct that has none', async () => {
    const { container, log } = await boot(
      `${REQUEST} @Singleton export class Early { constructor(private trace: Trace) {} @PostConstruct init() { log.push(this.trace.id); } }`,
    );
    container.get('Early');
    await container.close();
    expect(log).toEqual([1, 'end 1']);
  });

  test('fires its three events', async () => {
    const { container, log } = await boot(`${REQUEST} @Singleton export class Watcher {
      @Observes @Initialized(RequestScoped) a(_: ContextEvent, trace: Trace) { log.push('begun ' + trace.id); }
      @Observes @BeforeDestroyed(RequestScoped) b(_: ContextEvent, trace: Trace) { log.push('ending ' + trace.id); }
      @Observes @Destroyed(RequestScoped) c(_: ContextEvent) { log.push('ended'); }
    }`);
    await container.withRequest(() => log.push('work'));
    expect(log).toEqual(['begun 1', 'work', 'ending 1', 'end 1', 'ended']);
  });

  test('is ended by close(), before the beans that it uses', async () => {
    const { container, log } = await boot(`
      @ApplicationScoped export class Db { @PreDestroy end() { log.push('db'); } use() {} }
      @RequestScoped export class Tx { constructor(private db: Db) {} begin() {} @PreDestroy end() { this.db.use(); log.push('tx'); } }`);
    await container.withRequest(async () => {
      container.get('Tx').begin();
      await container.close();
    });
    expect(log).toEqual(['tx', 'db']);
  });
});

describe('withReplacement', () => {
  const SOURCE = `export interface Db { name(): string }
    @Singleton export class Dbs { @Produces @Singleton @Replaceable db(): Db { return { name: () => 'real' }; } }
    @ApplicationScoped export class Clock { name() { return 'real'; } }
    @Singleton export class Fixed {}
    @ApplicationScoped export class Lazy { seen: string; constructor(clock: Clock) { this.seen = clock.name(); } }
    @Singleton export class App { constructor(public db: Db, public clock: Clock) {} }`;
  const named = (name) => ({ name: () => name });

  test.each(['Db', 'Clock'])('of %s nests, and is undone after a throw', async (key) => {
    const { container } = await boot(SOURCE);
    const reference = container.get('App')[key.toLowerCase()];
    for (let call = 0; call < 50; call++) reference.name();
    const seen = container.withReplacement(key, named('outer'), () => [
      container.withReplacement(key, named('inner'), () => reference.name()),
      reference.name(),
    ]);
    expect(() => container.withReplacement(key, named('x'), () => expect.unreachable('thrown'))).toThrow(
      'thrown',
    );
    expect([...seen, reference.name()]).toEqual(['inner', 'outer', 'real']);
  });

  test('follows awaits, and no one else sees it', async () => {
    const { container, Clock } = await boot(SOURCE);
    const later = async (ms) => (
      await new Promise((resolve) => setTimeout(resolve, ms)),
      container.get(Clock).name()
    );
    let leaked!: Promise<string>;
    const seen = await Promise.all([
      container.withReplacement(Clock, named('a'), () => ((leaked = later(40)), later(10))),
      container.withReplacement(Clock, named('b'), () => later(5)),
      later(7),
    ]);
    expect([...seen, await leaked]).toEqual(['a', 'b', 'real', 'real']);
    expect(container.withReplacement(Clock, named('c'), () => container.get('Lazy').seen)).toBe('real');
  });

  test('needs a proxy', async () => {
    const { container } = await boot(SOURCE);
    expect(() => container.withReplacement('Fixed', {}, () => {})).toThrow(
      withCode('not-replaceable', /@Replaceable/),
    );
  });
});
