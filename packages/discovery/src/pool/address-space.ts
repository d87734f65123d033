import { readFileSync } from 'node:fs';

/** What V8 and the allocator reserve for a thread, with a margin for the main thread's own growth. */
const BYTES_PER_THREAD = 1.25 * 2 ** 30;

/**
 * How many of the wanted threads fit under `ulimit -v`. It must be asked first: if V8 cannot reserve a
 * new thread's memory, it aborts the whole process.
 */
export function threadsThatFit(wanted: number): number {
  try {
    const limit = /^Max address space\s+(\d+)/m.exec(readFileSync('/proc/self/limits', 'latin1'));
    if (!limit) return wanted;
    const used = /^VmSize:\s+(\d+) kB/m.exec(readFileSync('/proc/self/status', 'latin1'));
    const free = Number(limit[1]) - Number(used?.[1] ?? 0) * 1024;
    return Math.max(0, Math.min(wanted, Math.floor(free / BYTES_PER_THREAD)));
  } catch {
    // Only Linux has these files, and only Linux enforces the limit.
    return wanted;
  }
}
