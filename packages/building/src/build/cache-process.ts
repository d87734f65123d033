// Writes chunks' code caches. It is a process of its own because a cache holds only under the V8 flags that made it,
// and the build may have been given a larger heap than the app will have.
import { basename } from 'node:path';
import { setFlagsFromString } from 'node:v8';
import { compileChunk, writeCache } from '../run/code-cache.js';
import { OWN_DIRECTORY } from '../run/manifest.js';

process.on('message', (message) => {
  const { path, whole } = message as { path?: string; whole: boolean };
  if (path === undefined) return process.disconnect();
  if (whole) setFlagsFromString('--no-lazy');
  // Older versions of V8 take the name from the cache, so it must hold wherever the build is copied to.
  const chunk = compileChunk(path, `${OWN_DIRECTORY}/${basename(path)}`);
  if (whole) setFlagsFromString('--lazy');
  writeCache(chunk);
});
