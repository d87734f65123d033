import { spawn } from 'node:child_process';
import { describe, expect, onTestFinished, test } from 'vitest';
import { browser } from '../../http/test/app.js';
import { project } from '../../boot/test/fixture.js';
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
    const container = await createContainer({ root: import.meta.url, sessionStore: redisSessions(client), onError() {} });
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

describe.skipIf(missing)('two processes and one Redis', () => {
  test('share a session through concurrent use, a killed process and an outage', async () => {
    const redis = await startRedis();
    const { root } = project(APP).install('redis');
    const launch = async () => {
      const env = { ...process.env, VITEST: '', REDIS_URL: redis.url };
      const child = spawn(process.execPath, ['dist/main.js'], {
        cwd: root,
        env,
        stdio: ['ignore', 'pipe', 'inherit'],
      });
      onTestFinished(() => kill(child));
      return { child, url: `http://127.0.0.1:${(await printed(child, /port (\d+)\n/))[1]}` };
    };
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
});
