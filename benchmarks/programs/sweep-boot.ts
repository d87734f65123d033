import { createContainer } from 'sinter-di';

const start = performance.now();
const container = await createContainer({ root: process.argv[2] });
const ms = performance.now() - start;
const { phases, pool, files, beans } = container.report();
await container.close();
console.log(
  JSON.stringify({
    metrics: { ms, 'start ms': phases['start'], threads: pool.threads },
    work: { files, beans },
    details: phases,
  }),
);
