// Evaluates the deferred imports that nothing has used yet, one at a time, while the process has nothing else to do.
import type { DeferralObserver, Deferred } from './deferred.js';

const TICK_MS = 20;
/** The process counts as idle after this many quiet ticks in a row. */
const QUIET_TICKS = 25;
/** A tick is quiet if the event loop was busy for less than this share of it. */
const QUIET_SHARE = 0.05;

export function loadWhenIdle(): DeferralObserver {
  const pending = new Set<Deferred>();
  let quietTicks = 0;
  let isWatching = false;

  function watch(): void {
    isWatching = pending.size > 0;
    if (!isWatching) return;
    const since = performance.eventLoopUtilization();
    // The timer never keeps a process from ending.
    setTimeout(() => {
      quietTicks = performance.eventLoopUtilization(since).utilization < QUIET_SHARE ? quietTicks + 1 : 0;
      if (quietTicks >= QUIET_TICKS) loadNext();
      watch();
    }, TICK_MS).unref();
  }

  function loadNext(): void {
    const [next] = pending;
    if (!next) return;
    pending.delete(next);
    try {
      next();
    } catch {
      // The first real use gets the same error, where the app can handle it.
    }
  }

  return {
    created(deferred) {
      pending.add(deferred);
      deferred.whenLoaded(() => pending.delete(deferred));
      if (!isWatching) watch();
    },
  };
}
