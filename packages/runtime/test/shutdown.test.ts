import { describe, expect, test } from 'vitest';
import { setTimeout as sleep } from 'node:timers/promises';
import { boot, failure, project, withCode } from '../../../tools/fixture/index.js';

const DB = `@Singleton @Eager export class Db { @PreDestroy end() { log.push('closed'); } }`;

describe('close()', () => {
  test('refuses new contexts, and waits for running work, which may still begin its own', async () => {
    const { container, log, Tenant } = await boot(`${DB} export const Tenant = scope('Tenant');
      @Singleton export class Last { @Observes async stop(_: Shutdown, container: Container) { await container.withRequest(() => log.push('shutdown')); } }`);
    const running = [
      container.withRequest(() => sleep(20).then(() => container.withRequest(() => log.push('nested')))),
      container.context(Tenant).enter('a', () => sleep(40).then(() => log.push('tenant'))),
    ];
    const closing = container.close();
    await expect(container.withRequest(() => {})).rejects.toEqual(withCode('container-closed'));
    await Promise.all([closing, ...running]);
    expect(log).toEqual(['shutdown', 'nested', 'tenant', 'closed']);
  });

  test.each(['withRequest', 'runInBackground'])(
    'from inside %s waits for the others and not for itself, behind a callback too',
    async (start) => {
      const { container, log } = await boot(DB);
      container.runInBackground(() => sleep(30).then(() => log.push('other')));
      await new Promise(
        (done) =>
          void container[start](() =>
            new Promise((resolve) => setTimeout(() => resolve(container.close()))).then(done),
          ),
      );
      expect(log).toEqual(['other', 'closed']);
    },
  );

  test("of a child, inside a request, does not make the parent's stop waiting for that", async () => {
    const { container, log } = await boot(DB);
    const request = container.withRequest(async () => {
      await (await container.createChild({})).close();
      await sleep(30);
      log.push('request');
    });
    await Promise.all([container.close(), request]);
    expect(log).toEqual(['request', 'closed']);
  });

  test('waits for a boot that is under way, unless the boot waits for it', async () => {
    const source = (
      body,
    ) => `${DB} @Singleton export class Steps { constructor(private container: Container) {}
      @Observes @Priority(1) async first(_: Startup) { ${body} } @Observes async second(_: Startup) { await sleep(30); log.push('migrated'); } }`;
    const { container, log } = await boot(source('setTimeout(() => this.container.close(), 5);'));
    await container.close();
    expect(log).toEqual(['migrated', 'closed']);
    const other = project(source('await this.container.close();'));
    await other.boot().catch(() => {});
    expect(other.log).toEqual(['closed']);
  });

  test('cuts off what outlasts the timeout, which then does not succeed', async () => {
    const errors = [];
    const { container, log } = await boot(DB, {
      shutdown: { timeout: 20 },
      onError: (error) => errors.push(error),
    });
    let resume;
    const request = container.withRequest(() => new Promise((resolve) => (resume = resolve)));
    await container.close();
    resume('done');
    await expect(request).rejects.toEqual(withCode('container-closed', /cut off/));
    expect([log, errors]).toEqual([['closed'], [withCode('shutdown-timeout', /withRequest\(\)/)]]);
  });

  test.each([
    ['@PreDestroy async end()', /destruction of Stuck did not finish/],
    ['@Observes async end(_: Shutdown)', /Stuck.end did not finish/],
  ])('names a %s that hangs, and goes on', async (head, message) => {
    const source = `${DB} @Singleton @Eager export class Stuck { constructor(_: Db) {} ${head} { await new Promise(() => {}); } }`;
    const { container, log } = await boot(source, { shutdown: { timeout: 20 } });
    expect([await failure(container.close()), log]).toEqual([
      withCode('destruction-failed', message),
      ['closed'],
    ]);
  });
});

describe.each(['Singleton', 'RequestScoped'])('a @%s bean outlives', (scope) => {
  const run = async (user) => {
    const { container, log } = await boot(`export class Left {} export class Gone extends Left {}
      @${scope} export class User { ${user} use() {} } @Singleton export class Disk {}
      @${scope} export class Pool { constructor(_: Disk) {} use() {} @Observes note(_: Gone) { log.push('used'); } @PreDestroy end() { log.push('closed'); } }`);
    await container.withRequest(() => ['Pool', 'User'].forEach((key) => container.get(key).use()));
    await container.close();
    return log;
  };

  test.each([
    ['one that fires to it', '@Inject left!: Event<Left>; @PreDestroy end() { this.left.fire(new Gone()); }'],
    [
      'one that looks it up',
      '@Inject container!: Container; @PreDestroy end() { this.container.get(Pool).note(new Gone()); }',
    ],
    [
      'one that looked it up while it was made',
      'pool = currentContainer().get(Pool); @PreDestroy end() { this.pool.note(new Gone()); }',
    ],
  ])('%s', async (_, user) => expect(await run(user)).toEqual(['used', 'closed']));
});

test('shutdown.signals closes the container, and ends the process', async () => {
  const { code, stdout } = await project({
    'app.ts': `@Singleton @Eager export class Db { @PreDestroy end() { console.log('closed'); } }`,
    'main.ts': `const container = await createContainer({ shutdown: { signals: true } });
      setInterval(() => {}, 1000);
      container.runInBackground(async () => { process.kill(process.pid, 'SIGINT'); await sleep(50); console.log('done'); });`,
  }).run();
  expect([code, stdout]).toEqual([0, 'done\nclosed']);
});

describe('contexts', () => {
  const TENANTS = `export const Tenant = scope('Tenant'); @Tenant export class Ledger { id = ''; } @RequestScoped export class Trace { id = ''; }`;
  const lazy = (read) => ({
    // oxlint-disable-next-line unicorn/no-thenable -- That is what a lazy query is.
    then: (resolve, reject) => new Promise((done) => done(read())).then(resolve, reject),
  });

  test('a lazy query runs in the context that returned it', async () => {
    const { container, Tenant } = await boot(TENANTS);
    const [ledger, trace] = [container.get('Ledger'), container.get('Trace')];
    const query = (bean, id) => () => ((bean.id = id), lazy(() => bean.id));
    const results = await container
      .context(Tenant)
      .enter('outer', () =>
        Promise.all([
          container.withRequest(query(trace, 'request')),
          container.context(Tenant).enter('inner', query(ledger, 'inner')),
          container.withReplacement('Ledger', { id: 'replaced' }, () => lazy(() => ledger.id)),
        ]),
      );
    expect(results).toEqual(['request', 'inner', 'replaced']);
  });

  test('a shared bean sees its first user while it is made, and its timer does not', async () => {
    const { container, log, Tenant } =
      await boot(`${TENANTS} @Singleton export class Sweeper { constructor(private ledger: Ledger) {}
      @PostConstruct start() {
        for (let n = 0; n < 40; n++) log[0] = this.ledger.id;
        setTimeout(() => { try { log.push(this.ledger.id); } catch (error) { log.push(error.code); } });
      } }`);
    await container
      .context(Tenant)
      .enter('acme', () => ((container.get('Ledger').id = 'acme'), container.get('Sweeper')));
    await expect.poll(() => log).toEqual(['acme', 'context-not-active']);
  });
});
