import type { Scenario } from '../scenario.js';
import { bootAll } from './boot-all.js';
import { bootBundled } from './boot-bundled.js';
import { bootFew } from './boot-few.js';
import { bootLibraries } from './boot-libraries.js';
import { bootSmall } from './boot-small.js';
import { bootUnused } from './boot-unused.js';
import { cache } from './cache.js';
import { cleanup } from './cleanup.js';
import { event } from './event.js';
import { http } from './http.js';
import { interceptor } from './interceptor.js';
import { nestMigration } from './nest-migration.js';
import { pool } from './pool.js';
import { preloader } from './preloader.js';
import { proxy } from './proxy.js';
import { scaling } from './scaling.js';
import { singleton } from './singleton.js';
import { transient } from './transient.js';

/** In the order of the page. */
export const scenarios: readonly Scenario[] = [
  bootAll,
  bootUnused,
  bootFew,
  bootBundled,
  bootLibraries,
  bootSmall,
  nestMigration,
  scaling,
  cleanup,
  singleton,
  transient,
  proxy,
  interceptor,
  event,
  http,
  pool,
  preloader,
  cache,
];
