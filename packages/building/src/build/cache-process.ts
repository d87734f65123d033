// Writes chunks' code caches. It is a process of its own because a cache holds only under the V8 flags that made it,
// and the build may have been given a larger heap than the app will have.
import { createRequire } from 'node:module';
import { basename } from 'node:path';
import { compileChunk, writeCache } from '../run/code-cache.js';
import { OWN_DIRECTORY } from '../run/manifest.js';

export type CacheOrder = { readonly chunk: string } | { readonly loader: string; readonly out: string };

process.on('message', (order: CacheOrder) => {
  // Older versions of V8 take the name from the cache, so it must hold wherever the build is copied to.
  if ('chunk' in order)
    return writeCache(compileChunk(order.chunk, `${OWN_DIRECTORY}/${basename(order.chunk)}`));
  process.disconnect();
  void (createRequire(order.loader)(order.loader) as { rehearse(out: string): Promise<void> }).rehearse(
    order.out,
  );
});
