import assert from 'node:assert/strict';
import { createContainer } from 'sinter-di';

const container = await createContainer({ root: process.argv[2], bootstrap: { preloaderThreadPoolSize: 0 } });
const { phases, pool, files, beans } = container.report();
await container.close();
assert(files.parsed > 0, 'Nothing was scanned.');
const metrics = {
  'scan ms': phases['scan'],
  'with link': phases['scan']! + phases['link']!,
  threads: pool.threads,
};
console.log(JSON.stringify({ metrics, work: { files, beans }, details: phases }));
