import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { describe, expect, onTestFinished, test } from 'vitest';
import { browser } from '../../http/test/app.js';
import { project } from '../../../tools/fixture/index.js';
import { kill, missing, printed, startRedis } from './redis-server.js';

const APP = {
  'counter.ts': `@SessionScoped export class Counter { value = 0; }`,
  'main.ts': `
    import { createServer } from 'node:http';
    import { createClient } from 'redis';
    import { withContexts } from 'sinter-di/http';
    import { redisSessions } from 'sinter-di/redis';
    import { Counter } from './counter.js';

    const client = createClient({ url: process.env.REDIS_URL, socket: { reconnectStrategy: 20 } });
    await client.on('error', () => {}).connect();
    const container = await createContainer({ root: import.meta.url, sessionStore: redisSessions(client), shutdown: { signals: true }, onError() {} });
    const counter = container.get(Counter);
    const server = createServer(withContexts(container, async (req, res) => {
      if (req.url === '/ping') return res.end('pong');
      const seen = counter.value;
      await sleep(1);
      counter.value = seen + 1;
      if (req.url === '/hang') console.log('hanging');
      else res.end(String(counter.value));
    })).listen(0, '127.0.0.1', () => console.log('port ' + server.address().port));`,
};

function launcher(redis) {
  const { root } = project(APP).install('redis');
  return async () => {
    const env = { ...process.env, VITEST: '', REDIS_URL: redis.url };
    const child = spawn(process.execPath, ['dist/main.js'], {
      cwd: root,
      env,
      stdio: ['ignore', 'pipe', 'inherit'],
    });
    onTestFinished(() => kill(child));
    return { child, url: `http://127.0.0.1:${(await printed(child, /port (\d+)\n/))[1]}` };
  };
}

describe.skipIf(missing)('two processes and one Redis', () => {
  test('share a session through concurrent use, a killed process and an outage', async () => {
    const redis = await startRedis();
    const launch = launcher(redis);
    const [a, b] = await Promise.all([launch(), launch()]);
    const user = browser('');

    expect(await user.get(`${a.url}/add`)).toBe('1');
    const counts = await Promise.all(
      Array.from({ length: 199 }, (_, n) => user.get(`${(n % 2 ? a : b).url}/add`)),
    );
    expect(counts.map(Number).sort((x, y) => x - y)).toEqual(Array.from({ length: 199 }, (_, n) => n + 2));

    const hanging = printed(a.child, /hanging/);
    const lost = user.get(`${a.url}/hang`).catch(() => 'lost');
    await hanging;
    await kill(a.child);
    expect([await lost, await user.get(`${b.url}/add`)]).toEqual(['lost', '201']);

    await redis.client.sendCommand(['SAVE']);
    await redis.stop();
    for (const client of [user, browser('')])
      expect(await client.get(`${b.url}/add`)).toBe('Service Unavailable (session-store-failed)\n');
    expect(await user.get(`${b.url}/ping`)).toBe('pong');

    await redis.start();
    await expect.poll(() => user.get(`${b.url}/add`), { timeout: 20_000 }).toBe('202');
  });

  test('through a rolling restart under load, exactly the increments that got a 200 are stored', async () => {
    const launch = launcher(await startRedis());
    const apps = await Promise.all([launch(), launch()]);
    const users = Array.from({ length: 4 }, () => ({ ...browser(''), answered: 1 }));
    const state = { running: true, total: 0 };
    for (const user of users)
      user.cookie = (await fetch(`${apps[0].url}/add`)).headers.get('set-cookie').split(';')[0];
    const visit = async (user) => {
      while (state.running) {
        const response = await fetch(`${apps[state.total++ % 2].url}/add`, {
          headers: { cookie: user.cookie },
        }).catch(() => {});
        if (response?.ok) user.answered++;
        await response?.text();
      }
    };
    const visits = Promise.all([...users, ...users, ...users].map(visit));
    onTestFinished(() => ((state.running = false), visits));
    const codes = [];
    for (const index of [0, 1, 0, 1]) {
      const before = users[0].answered;
      await expect.poll(() => users[0].answered, { timeout: 20_000 }).toBeGreaterThan(before + 20);
      apps[index].child.kill('SIGTERM');
      codes.push((await once(apps[index].child, 'exit'))[0]);
      apps[index] = await launch();
    }
    state.running = false;
    await visits;
    const stored = await Promise.all(users.map(({ cookie }) => browser(apps[0].url, cookie).get('/add')));
    expect([codes, stored]).toEqual([[0, 0, 0, 0], users.map(({ answered }) => String(answered + 1))]);
  });
});
