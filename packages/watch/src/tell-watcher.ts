// "node --watch" and "tsx watch" restart a program when a module that it has loaded changes. They have to be told of
// the files that Sinter only reads. Neither documents how, so a failure here is silent, and costs only the restart.
import { execFileSync, spawn } from 'node:child_process';
import { existsSync, lstatSync, mkdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { connect } from 'node:net';
import { tmpdir, userInfo } from 'node:os';
import { join, sep } from 'node:path';
import { fileURLToPath } from 'node:url';
import type { Job } from './addition-process.js';

export type Watcher = 'node' | 'tsx';

/** `paths` gives files and directories. A file that does not exist is waited for. */
export async function tellWatcher(watcher: Watcher, paths: () => string[]): Promise<void> {
  try {
    if (watcher === 'tsx' && !/\swatch\s/.test(parentCommand())) return;
    const own = paths().filter((path) => !path.includes(`${sep}node_modules`));
    const kinds = own.map((path) => statSync(path, { throwIfNoEntry: false }));
    const files = own.filter((_, index) => kinds[index]?.isFile());
    const directories = own.filter((_, index) => kinds[index]?.isDirectory());
    const signal = watchAdditions(
      directories,
      own.filter((_, index) => !kinds[index]),
    );
    await (watcher === 'node' ? tellNode : tellTsx)([...files, ...signal]);
  } catch {
    // See above.
  }
}

/** tsx starts a program in the same way whether it watches or not. */
function parentCommand(): string {
  const { ppid, platform, env } = process;
  if (platform === 'linux') return readFileSync(`/proc/${ppid}/cmdline`, 'utf8').replaceAll('\0', ' ');
  if (platform === 'win32') return env.npm_lifecycle_script ?? '';
  return execFileSync('ps', ['-o', 'args=', '-p', String(ppid)], { encoding: 'utf8' });
}

function tellNode(files: readonly string[]): Promise<unknown> {
  return new Promise((resolve) => process.send!({ 'watch:require': files }, undefined, undefined, resolve));
}

function tellTsx(files: readonly string[]): Promise<unknown> {
  const path = join(tmpdir(), `tsx-${process.geteuid?.() ?? userInfo().username}`, `${process.ppid}.pipe`);
  const messages = files.flatMap((file) => {
    const body = Buffer.from(JSON.stringify({ type: 'dependency', path: file }));
    const length = Buffer.alloc(4);
    length.writeInt32BE(body.length);
    return [length, body];
  });
  return new Promise((resolve) => {
    const socket = connect(process.platform === 'win32' ? `\\\\?\\pipe\\${path}` : path);
    socket.on('error', resolve).end(Buffer.concat(messages), () => resolve(socket.unref()));
  });
}

/**
 * A watcher that was given a directory would restart for any file in it, such as a log. So a small process, which
 * outlives a failed boot, looks for new sources, and then changes the one file that this returns.
 */
function watchAdditions(directories: readonly string[], missing: readonly string[]): string[] {
  const home = join(tmpdir(), `sinter-watch-${process.ppid}`);
  mkdirSync(home, { recursive: true, mode: 0o700 });
  const { uid, mode } = lstatSync(home);
  if (process.geteuid && (uid !== process.geteuid() || mode & 0o077)) return [];
  const signal = join(home, 'added');
  if (!existsSync(signal)) writeFileSync(signal, '');
  const job: Job = { owner: process.pid, watcher: process.ppid, signal, directories, missing };
  writeFileSync(join(home, 'job.json'), JSON.stringify(job));
  const script = fileURLToPath(new URL('./addition-process.js', import.meta.url));
  spawn(process.execPath, [script, join(home, 'job.json')], { stdio: 'ignore', env: {} })
    .on('error', () => {})
    .unref();
  return [signal];
}
