import { ApplicationScoped, createContextStore, SessionScoped } from 'sinter-di';
import { describe, expect, test, vi } from 'vitest';
import { boot, project, withCode } from '../../../tools/fixture/index.js';

const TENANTS = `export const TenantScoped = scope('TenantScoped');
  let next = 0;
  @TenantScoped export class Ledger { id = ++next; @PreDestroy end() { log.push('end ' + this.id); } }
  @RequestScoped export class Trace { id = ++next; @PreDestroy end() { log.push('trace ' + this.id); } }
  @Singleton export class Watcher { @Observes @Initialized(TenantScoped) on(event: ContextEvent) { log.push('begin ' + event.key); } }`;
const tick = (ms = 5) => new Promise((resolve) => setTimeout(resolve, ms));

describe('a custom scope', () => {
  test('has passing contexts, and lasting ones by key', async () => {
    const { container, log, TenantScoped } = await boot(TENANTS);
    const tenants = container.context(TenantScoped);
    const ledger = container.get('Ledger');
    const seen = [];
    for (const key of ['a', 'b', 'a'])
      seen.push(await tenants.enter(key, async () => (await tick(), [tenants.current().key, ledger.id])));
    expect([...seen, await tenants.run(() => ledger.id)]).toEqual([['a', 1], ['b', 2], ['a', 1], 3]);
    expect(() => ledger.id).toThrow(
      withCode('context-not-active', /container.context\(TenantScoped\).run\(\)/),
    );
    await tenants.end('a');
    await container.close();
    expect(log).toEqual(['begin a', 'begin b', 'begin undefined', 'end 3', 'end 1', 'end 2']);
    expect(() => container.context(ApplicationScoped)).toThrow(withCode('invalid-argument'));
  });

  test('outlasts the work that is in it when it is ended, and keeps the request around it', async () => {
    const { container, log, TenantScoped } = await boot(TENANTS);
    const tenants = container.context(TenantScoped);
    await container.withRequest(() =>
      tenants.enter('a', async () => {
        await tenants.end('a');
        log.push(container.get('Ledger').id, container.get('Trace').id);
      }),
    );
    expect(log).toEqual(['begin a', 1, 2, 'end 1', 'trace 2']);
  });

  test('may have a context of its own', async () => {
    const fixture = project(TENANTS);
    const { TenantScoped, Ledger } = fixture.load();
    let store = createContextStore();
    const container = await fixture.boot({ contexts: [{ scope: TenantScoped, current: () => store }] });
    expect(container.get(Ledger).id).toBe(1);
    await store.close();
    store = createContextStore();
    expect([container.get(Ledger).id, fixture.log]).toEqual([2, ['end 1']]);
  });
});

test('the session scope works without a server, and HttpRequest says that it needs one', async () => {
  const { container } = await boot(`@SessionScoped export class Cart { items = 0 }
    @Singleton export class Page { constructor(public request: HttpRequest) {} }`);
  const add = (id) => container.context(SessionScoped).enter(id, () => ++container.get('Cart').items);
  expect([await add('ada'), await add('ada'), await add('bob')]).toEqual([1, 2, 1]);
  await expect(container.withRequest(() => container.get('Page').request.path)).rejects.toThrow(
    /not begun by an HTTP adapter/,
  );
});

describe('contexts that are carried along', () => {
  test('last until a background task ends, whose failure is heard', async () => {
    const onError = vi.fn();
    const { container, log } = await boot(TENANTS, { onError });
    await container.withRequest(() =>
      container.runInBackground(async () => {
        await tick(20);
        throw new Error(`late in ${container.get('Trace').id}`);
      }),
    );
    expect(log).toEqual([]);
    await container.close();
    expect([log, onError.mock.calls[0][0].message]).toEqual([['trace 1'], 'late in 1']);
  });

  test('reach a callback that comes from elsewhere', async () => {
    const { container, log } = await boot(TENANTS);
    const held = await container.withRequest(() => container.holdContexts());
    expect(
      await container.withRequest(() => [
        container.get('Trace').id,
        held.run(() => container.get('Trace').id),
      ]),
    ).toEqual([1, 2]);
    await Promise.all([held.release(), held.release()]);
    expect(log).toEqual(['trace 1', 'trace 2']);
    expect(() => held.run(() => {})).toThrow(withCode('context-not-active'));
  });
});
