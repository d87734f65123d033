// Each client on each way to run Redis, with real servers on loopback.
import { setTimeout as sleep } from 'node:timers/promises';
import { Cluster, Redis } from 'ioredis';
import * as redis6 from 'redis';
import * as redis4 from 'redis4';
import * as redis5 from 'redis5';
import { redisSessions } from 'sinter-di/redis';
import { describe, expect, onTestFinished, test } from 'vitest';
import { browser, serve, STEPS } from '../../http/test/app.js';
import { freePort, missing, startRedis } from './redis-server.js';

const host = '127.0.0.1';
const patiently = { timeout: 30_000, interval: 100 };

async function connected(client) {
  client.on('error', () => {});
  if ('status' in client) await new Promise((resolve) => client.once('ready', resolve));
  else await client.connect();
  onTestFinished(() => Promise.resolve((client.destroy ?? client.disconnect).call(client)).catch(() => {}));
  return client;
}

async function startCluster() {
  const nodes = [];
  for (let count = 0; count < 3; count++) {
    const bus = await freePort();
    nodes.push({
      bus,
      ...(await startRedis({ 'cluster-enabled': 'yes', 'cluster-port': bus, 'cluster-node-timeout': 1000 })),
    });
  }
  for (const [index, { client }] of nodes.entries()) {
    await client.sendCommand([
      'CLUSTER',
      'ADDSLOTSRANGE',
      `${index * 5462}`,
      `${Math.min(index * 5462 + 5461, 16_383)}`,
    ]);
    await client.sendCommand(['CLUSTER', 'MEET', host, `${nodes[0].port}`, `${nodes[0].bus}`]);
  }
  for (const { client } of nodes)
    await expect.poll(() => client.clusterInfo(), patiently).toContain('cluster_state:ok');
  return nodes;
}

async function startSentinel() {
  const primary = await startRedis({ 'repl-diskless-sync-delay': 0 });
  const replica = await startRedis({ replicaof: `${host} ${primary.port}` });
  await expect.poll(() => replica.client.info('replication'), patiently).toContain('master_link_status:up');
  const rules = [
    `monitor main ${host} ${primary.port} 1`,
    'down-after-milliseconds main 300',
    'failover-timeout main 2000',
  ];
  const sentinel = await startRedis({}, rules);
  await expect
    .poll(
      async () => JSON.stringify(await sentinel.client.sendCommand(['SENTINEL', 'REPLICAS', 'main'])),
      patiently,
    )
    .toContain('"ok"');
  // A new replica gets its first writes up to a second late.
  await primary.client.set('ready', '');
  await primary.client.wait(1, 10_000);
  return { primary, sentinel };
}

/** Each visitor counts up until `stop`. An answer is a count, or a failure. */
function load(url, visitors) {
  let running = true;
  const visit = async (user, answers) => {
    // oxlint-disable-next-line no-unmodified-loop-condition -- `stop` changes it.
    while (running) {
      const start = performance.now();
      const count = Number(await user.get('/add'));
      answers.push({ count, ms: performance.now() - start });
      await sleep(10);
    }
  };
  const all = Array.from({ length: visitors }, () => []);
  const done = Promise.all(all.map((answers) => visit(browser(url), answers)));
  const stop = () => ((running = false), done);
  onTestFinished(stop);
  const isServed = (since) =>
    all.every((answers, index) => answers.slice(since[index]).filter(({ count }) => count > 0).length > 5);
  const served = (since = all.map(({ length }) => length)) =>
    expect.poll(() => isServed(since), patiently).toBe(true);
  return { all, stop, served };
}

async function expectRecovery(client, outage) {
  const { url } = await serve(
    {},
    { sessionStore: redisSessions(client, { lease: 600, commandTimeout: 500 }) },
  );
  const { all, stop, served } = load(url, 12);
  await served();
  await outage(() =>
    expect.poll(() => all.flat().some(({ count }) => Number.isNaN(count)), patiently).toBe(true),
  );
  await served();
  await stop();
  // Well within the ten seconds that a request may wait for its lock.
  expect(Math.max(...all.flat().map(({ ms }) => ms))).toBeLessThan(5000);
  return all.map((answers) => answers.map(({ count }) => count).filter((count) => count > 0));
}

const SERVERS = {
  'redis 4': ({ url }) => redis4.createClient({ url }),
  'redis 5': ({ url }) => redis5.createClient({ url }),
  'redis 6': ({ url }, keyPrefix) => redis6.createClient({ url, keyPrefix }),
  ioredis: ({ port }, keyPrefix) => new Redis({ host, port, keyPrefix }),
};
const CLUSTERS = {
  'redis 4': ({ url }) => redis4.createCluster({ rootNodes: [{ url }] }),
  'redis 5': ({ url }) => redis5.createCluster({ rootNodes: [{ url }] }),
  'redis 6': ({ url }) => redis6.createCluster({ rootNodes: [{ url }], keyPrefix: 'app:' }),
  ioredis: ({ port }) => new Cluster([{ host, port }], { keyPrefix: 'app:' }),
};
const SENTINELS = {
  'redis 5': ({ port }) => redis5.createSentinel({ name: 'main', sentinelRootNodes: [{ host, port }] }),
  'redis 6': ({ port }) => redis6.createSentinel({ name: 'main', sentinelRootNodes: [{ host, port }] }),
  ioredis: ({ port }) => new Redis({ name: 'main', sentinels: [{ host, port }] }),
};

describe.skipIf(missing)('sessions', () => {
  async function expectWholeLife(client) {
    const { url, log, errors } = await serve(STEPS, {
      sessionStore: redisSessions(client, { idleTimeout: 1500 }),
    });
    const live = async (user, index) => {
      const counts = [await user.get('/add'), await user.get('/login'), await user.get('/add')];
      if (index % 2) await user.get('/logout');
      return counts.join();
    };
    expect(await Promise.all(Array.from({ length: 20 }, (_, index) => live(browser(url), index)))).toEqual(
      Array(20).fill('1,,2'),
    );
    await expect.poll(() => log, patiently).toEqual(Array(20).fill('cart 2'));
    expect(errors).toEqual([]);
  }

  test.each(Object.keys(SERVERS))('begin, move, end and expire on one server, with %s', async (name) => {
    await expectWholeLife(await connected(SERVERS[name](await startRedis())));
  });

  test.each(['redis 6', 'ioredis'])(
    'stand under the key prefix of %s, and those without it move there',
    async (name) => {
      const server = await startRedis();
      const start = async (prefix) =>
        serve({}, { sessionStore: redisSessions(await connected(SERVERS[name](server, prefix))) });
      const [bare, staging, production] = [
        await start(),
        await start('staging:'),
        await start('production:'),
      ];
      await bare.user.get('/add');
      const counts = [];
      for (const { url } of [staging, staging, production])
        counts.push(await browser(url, bare.user.cookie).get('/add'));
      expect([counts, await server.client.keys('sinter:session:*')]).toEqual([['2', '3', '1'], []]);
    },
  );

  test.each(Object.keys(CLUSTERS))(
    'spread over a cluster, and outlast the pause of a node, with %s',
    async (name) => {
      const nodes = await startCluster();
      const client = await connected(CLUSTERS[name](nodes[0]));
      await expectWholeLife(client);
      const counts = await expectRecovery(client, async (failures) => {
        for (const node of nodes.slice(1)) node.signal('SIGSTOP');
        await failures();
        for (const node of nodes.slice(1)) node.signal('SIGCONT');
      });
      for (const each of counts) expect(each.filter((count, index) => count <= each[index - 1])).toEqual([]);
      expect(
        (await Promise.all(nodes.map((node) => node.client.dbSize()))).filter(Boolean).length,
      ).toBeGreaterThan(1);
    },
  );

  test.each(Object.keys(SENTINELS))('outlast a failover, with %s', async (name) => {
    const { primary, sentinel } = await startSentinel();
    const counts = await expectRecovery(await connected(SENTINELS[name](sentinel)), async (failures) => {
      await primary.stop();
      await failures();
    });
    // No session has begun again, though the last write may be lost.
    for (const each of counts) expect(each.lastIndexOf(1)).toBe(0);
  });
});
