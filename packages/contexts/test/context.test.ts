import { AmbientContext, holdContexts, InstanceStore } from '@sinter/contexts';
import { expect, test } from 'vitest';

const pause = () => new Promise((resolve) => setTimeout(resolve, 1));

function bean(label, log, { rank = 0, create = () => ({}) } = {}) {
  const hold = (lifetime, instance) => lifetime.hold(instance, { destroy: () => void log.push(label) });
  return {
    label,
    create: (lifetime) => hold(lifetime, create()),
    createAsync: async (lifetime) => hold(lifetime, await Promise.resolve(create())),
    rank: () => rank,
    isInCycle: () => false,
    notReady: () => new Error('not ready'),
    forget() {},
  };
}

const newContext = (log = []) =>
  new AmbientContext({
    silent: false,
    announce: (phase) => log.push(phase),
    onError: expect.unreachable,
    track() {},
  });

test('a store destroys consumers first, whatever was created first, and then takes no instance', async () => {
  const log = [];
  const store = new InstanceStore();
  const [pool, service] = [bean('pool', log), bean('service', log, { rank: 1 })];
  for (const each of [service, pool]) store.cellOf(each).get();
  await store.close();
  expect(log).toEqual(['service', 'pool']);
  expect(() => store.cellOf(pool).get()).toThrow(/pool has been destroyed with its context/);
});

test('callers share one async creation, and a failed one is tried again', async () => {
  let attempts = 0;
  const create = async () => (++attempts === 1 ? Promise.reject(new Error('down')) : { attempts });
  const cell = new InstanceStore().cellOf(bean('pool', [], { create }));
  const first = Promise.allSettled([cell.ready(), cell.ready()]);
  expect(() => cell.get()).toThrow('not ready');
  expect((await first).map(({ status }) => status)).toEqual(['rejected', 'rejected']);
  await cell.ready();
  expect(cell.get()).toEqual({ attempts: 2 });
});

test('beans that use each other while they are created are named', () => {
  const store = new InstanceStore();
  const a = bean('A', [], { create: () => store.cellOf(b).get() });
  const b = bean('B', [], { create: () => store.cellOf(a).get() });
  expect(() => store.cellOf(a).get()).toThrow('A -> B -> A');
});

test('each piece of work keeps its own context across awaits, and none outside', async () => {
  const context = newContext();
  const work = () =>
    context.run({}, async () => {
      const before = context.current();
      await pause();
      expect(context.current()).toBe(before);
      return before;
    });
  const [one, other] = await Promise.all([work(), work()]);
  expect([one === other, one.active, context.current()]).toEqual([false, false, undefined]);
});

test('a context that is held ends at its release, with its events around the destruction', async () => {
  const log = [];
  const context = newContext(log);
  const held = await context.run(
    {},
    () => (context.current().cellOf(bean('cart', log)).get(), holdContexts()),
  );
  expect([log, held.run(() => context.current().active)]).toEqual([['Initialized'], true]);
  await held.release();
  expect(log).toEqual(['Initialized', 'BeforeDestroyed', 'cart', 'Destroyed']);
});

test('a keyed context outlasts its work, and its end waits for the work that is still in it', async () => {
  const context = newContext();
  const store = await context.enter({}, 'acme', () => context.current());
  const late = context.enter({}, 'acme', () => pause().then(() => context.current()));
  await context.end('acme');
  expect(store.active).toBe(true);
  expect([(await late) === store, store.active]).toEqual([true, false]);
});
