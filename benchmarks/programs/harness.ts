// Times one operation, in the same way for every library. A process measures only one, so the call below
// has one target and nothing that another library did affects how it is compiled.
import assert from 'node:assert/strict';

const MILLISECONDS = Number(process.env['HARNESS_MS'] ?? 150);

/** Each result is stored here, so that neither the call nor what it allocates can be optimised away. */
export const sink: unknown[] = Array.from({ length: 8 }, () => ({}));

function batch(operation: () => unknown, size: number): number {
  const start = performance.now();
  for (let index = 0; index < size; index++) sink[index & 7] = operation();
  return performance.now() - start;
}

/** Warms up, then gives the median time of an operation over batches of a few milliseconds. */
export function time(operation: () => unknown): { ns: number; calls: number } {
  let [size, calls] = [16, 0];
  for (const end = performance.now() + MILLISECONDS; performance.now() < end;) {
    calls += size;
    if (batch(operation, size) < 2) size *= 2;
  }
  const times: number[] = [];
  const end = performance.now() + MILLISECONDS;
  do times.push(batch(operation, size));
  while (performance.now() < end);
  const median = times.toSorted((a, b) => a - b)[times.length >> 1] ?? NaN;
  return { ns: (median * 1e6) / size, calls: calls + size * times.length };
}

/** Each of `counts` must have gone up by one with every operation, which makes `size` calls. */
export function measureCalls(operation: () => unknown, counts: () => number[], size = 1): void {
  const { ns, calls } = time(operation);
  for (const count of counts()) assert.equal(count, calls);
  console.log(JSON.stringify({ metrics: { ns: ns / size }, work: counts().length }));
}

/** The same for an operation that is awaited before the next begins. */
export async function measureAwaited(
  operation: () => Promise<unknown>,
  counts: () => number[],
): Promise<void> {
  const size = 200;
  const times: number[] = [];
  for (const end = performance.now() + 2 * MILLISECONDS; performance.now() < end;) {
    const start = performance.now();
    for (let index = 0; index < size; index++) sink[index & 7] = await operation();
    times.push(performance.now() - start);
  }
  for (const count of counts()) assert.equal(count, size * times.length);
  const warm = times.slice(times.length >> 1).toSorted((a, b) => a - b);
  console.log(
    JSON.stringify({ metrics: { ns: (warm[warm.length >> 1]! * 1e6) / size }, work: counts().length }),
  );
}

/** Each lookup must give `size` objects: the same ones each time, or all new. They take turns. */
export function measureGraph(
  lookups: (() => unknown)[],
  size: number,
  lifetime: 'singleton' | 'transient',
): void {
  let turn = 0;
  const { ns } = time(
    lookups.length === 1 ? lookups[0]! : () => lookups[(turn = (turn + 1) % lookups.length)]!(),
  );
  const [first = [], second = []] = [0, 1].map(() => lookups.flatMap((lookup) => objectsOf(lookup())));
  size *= lookups.length;
  assert.equal(new Set(first).size, size);
  assert.equal(new Set([...first, ...second]).size, lifetime === 'singleton' ? size : 2 * size);
  console.log(JSON.stringify({ metrics: { ns }, work: first.map((object) => object.constructor.name) }));
}

function objectsOf(root: unknown): object[] {
  assert(typeof root === 'object' && root !== null);
  return [root, ...Object.values(root).flatMap(objectsOf)];
}
