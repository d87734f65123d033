// Writes chunks' code caches. It is a process of its own because a cache holds only under the V8 flags that made it,
// and the build may have been given a larger heap than the app will have.
import { createRequire } from 'node:module';
import { compileChunk, writeCache } from '../loader/code-cache.js';

export type CacheOrder = { readonly chunk: string } | { readonly loader: string };

process.on('message', (order: CacheOrder) => {
  if ('chunk' in order) return writeCache(compileChunk(order.chunk, true));
  process.disconnect();
  void (createRequire(order.loader)(order.loader) as { rehearse(): Promise<void> }).rehearse();
});
