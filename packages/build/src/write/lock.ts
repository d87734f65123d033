// Two builds may write to one directory, as two jobs of a task runner do. They put their files in place one after the other.
import { readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';

const LOCK = '.sinter-lock';
/** Putting a build in place takes a moment. A lock that is older was left by a process whose id another now has. */
const LONGEST_HOLD = 60_000;

export function isRunning(pid: number): boolean {
  try {
    return process.kill(pid, 0);
  } catch (error) {
    return (error as NodeJS.ErrnoException).code === 'EPERM';
  }
}

export async function withLock<Result>(directory: string, work: () => Promise<Result>): Promise<Result> {
  const path = join(directory, LOCK);
  while (!acquire(path)) await sleep(25);
  try {
    return await work();
  } finally {
    rmSync(path, { force: true });
  }
}

function acquire(path: string): boolean {
  try {
    writeFileSync(path, String(process.pid), { flag: 'wx' });
    return true;
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== 'EEXIST') throw error;
  }
  try {
    // The file is empty for an instant after it has been made.
    const holder = Number(readFileSync(path, 'utf8')) || process.pid;
    if (!isRunning(holder) || Date.now() - statSync(path).mtimeMs > LONGEST_HOLD)
      rmSync(path, { force: true });
  } catch {
    // Its holder has just removed it.
  }
  return false;
}
