import { createServer } from 'node:http';
import { createContainer } from 'sinter-di';
import { withContexts } from 'sinter-di/http';
import { probe } from 'sinter-di/probe';
import { redisSessions } from 'sinter-di/redis';
import { formatBootReport } from './boot-report.js';
import { connectRedis } from './storage/redis-database.js';
import { Router } from './web/router.js';
import { listen } from './web/server.js';

const redis = await connectRedis();
const view = process.env.PROBE === '1' ? probe() : undefined;
const container = await createContainer({
  root: import.meta.url,
  sessionStore: redis && redisSessions(redis),
  shutdown: { signals: true, timeout: 3000 },
  probe: view,
});
try {
  if (view) console.log(`\nProbe is at ${await view.listen()}`);
  const router = container.get(Router);
  const server = createServer(withContexts(container, (_request, response) => router.respond(response)));
  const address = await listen(server, process.env.PORT);
  console.log(`\n${formatBootReport(container.report())}\n\nThe shop is open at ${address}\n`);
} catch (error) {
  await container.close().finally(() => redis?.close());
  throw error;
}
