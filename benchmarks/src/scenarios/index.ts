import type { Scenario } from '../scenario.js';
import { bootAll } from './boot-all.js';
import { bootBuilt } from './boot-built.js';
import { bootFew } from './boot-few.js';
import { bootLibraries } from './boot-libraries.js';
import { bootSmall } from './boot-small.js';
import { bootSource } from './boot-source.js';
import { bootUnused } from './boot-unused.js';
import { buildTime } from './build-time.js';
import { cache } from './cache.js';
import { cleanup } from './cleanup.js';
import { event } from './event.js';
import { http } from './http.js';
import { interceptor } from './interceptor.js';
import { namedLookup } from './named-lookup.js';
import { nestMigration } from './nest-migration.js';
import { pool } from './pool.js';
import { preloader } from './preloader.js';
import { proxy } from './proxy.js';
import { realApp } from './real-app.js';
import { request } from './request.js';
import { scaling } from './scaling.js';
import { singleton } from './singleton.js';
import { transient } from './transient.js';

/** In the order of the page. */
export const scenarios: readonly Scenario[] = [
  realApp,
  bootBuilt,
  bootSmall,
  buildTime,
  bootSource,
  nestMigration,
  bootAll,
  bootUnused,
  bootFew,
  bootLibraries,
  scaling,
  cleanup,
  singleton,
  namedLookup,
  transient,
  proxy,
  interceptor,
  event,
  request,
  http,
  pool,
  preloader,
  cache,
];
