import { spawnSync } from 'node:child_process';
import { copyFileSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, join } from 'node:path';

/** Runs a copy of the file in an otherwise empty directory, and gives all that it prints. */
export function runAlone(path, env = {}) {
  const cwd = mkdtempSync(join(tmpdir(), 'sinter-alone-'));
  try {
    copyFileSync(path, join(cwd, basename(path)));
    const { stdout, stderr } = spawnSync(process.execPath, ['--enable-source-maps', basename(path)], {
      cwd,
      env,
      encoding: 'utf8',
      timeout: 30_000,
    });
    return (stdout + stderr).trim();
  } finally {
    rmSync(cwd, { recursive: true });
  }
}
