import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Any, createContainer } from 'sinter-di';
import { time } from './harness.js';

const root = process.argv[2] ?? '.';
const names = readdirSync(join(root, 'src'), { recursive: true, encoding: 'utf8' })
  .filter((path) => path.endsWith('.ts'))
  .toSorted()
  .flatMap(
    (path) => readFileSync(join(root, 'src', path), 'utf8').match(/(?<=^export class )\w+(?= )/gm) ?? [],
  );

// The chance of the nth name is about 1/n (Zipf's law), from a fixed seed (Park and Miller's generator).
let seed = 1;
const asked = Array.from({ length: 2 ** 16 }, () => {
  seed = (seed * 48_271) % 2_147_483_647;
  return names[Math.floor((names.length + 1) ** (seed / 2_147_483_647)) - 1] ?? '';
});

const container = await createContainer({
  root,
  bootstrap: { loading: 'lazy', allowOptimizedCleanup: false },
});
const isBean = (name: string): boolean => !container.select(name, Any).isUnsatisfied();
const beans = names.filter(isBean).length;
const before = container.report().cache;
let next = 0;
const { ns } = time(() => isBean(asked[next++ % asked.length] ?? ''));
const after = container.report().cache;
await container.close();

const [hits, misses] = [after.hits - before.hits, after.misses - before.misses];
console.log(JSON.stringify({ metrics: { ns, 'hit %': (100 * hits) / (hits + misses) }, work: { beans } }));
