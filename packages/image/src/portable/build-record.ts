// What the portable index remembers of a build. Contents are compared, since copying a build changes its times.
import { closeSync, openSync, readdirSync, readSync } from 'node:fs';
import { crc32 } from 'node:zlib';
import { joinPath, relativePath, type ChangedOutput } from '#model';
import type { BuildRecord, Outputs } from './format.js';

const ABSENT = -1;
const buffer = Buffer.allocUnsafeSlow(64 * 1024);

/** The CRC-32 of a file's content, continued from `earlier`. */
export function checksumOf(path: string, earlier = 0): number {
  let descriptor: number | undefined;
  try {
    descriptor = openSync(path, 'r');
    for (let checksum = earlier; ;) {
      const length = readSync(descriptor, buffer, 0, buffer.length, null);
      checksum = crc32(buffer.subarray(0, length), checksum);
      if (length < buffer.length) return checksum;
    }
  } catch {
    return ABSENT;
  } finally {
    if (descriptor !== undefined) closeSync(descriptor);
  }
}

export function checksumOfAll(root: string, files: readonly string[]): number {
  return files.reduce((checksum, file) => checksumOf(joinPath(root, file), checksum) >>> 0, 0);
}

/** `outputs` and `directories` are relative to `base`. The directories are those in which new output could appear. */
export function recordBuild(base: string, outputs: Outputs, directories: readonly string[]): BuildRecord {
  const checksums = Object.values(outputs).map((output) => checksumOf(joinPath(base, output)));
  return { checksums, directories, others: otherScripts(base, directories, Object.values(outputs)).sort() };
}

/** `prefix` leads from the project to the package that the outputs are of. */
export function findChangedOutputs(
  base: string,
  outputs: Outputs,
  build: BuildRecord | undefined,
  prefix = '',
): ChangedOutput[] {
  if (!build) return [];
  const changed: ChangedOutput[] = [];
  let index = 0;
  for (const file in outputs) {
    const path = `${base}/${outputs[file]}`;
    if (checksumOf(path) !== build.checksums[index++]) changed.push({ path, file: prefix + file });
  }
  const added = otherScripts(base, build.directories, [...Object.values(outputs), ...build.others]);
  return [...changed, ...added.map((script) => ({ path: joinPath(base, script) }))];
}

function otherScripts(base: string, directories: readonly string[], known: readonly string[]): string[] {
  const isKnown = new Set(known);
  const found: string[] = [];
  const pending = directories.map((directory) => joinPath(base, directory));
  for (const directory of pending) {
    const prefix = directory === base ? '' : `${relativePath(base, directory)}/`;
    try {
      for (const entry of readdirSync(directory, { withFileTypes: true })) {
        const { name } = entry;
        if (isKnown.has(prefix + name) || name === 'node_modules' || name.startsWith('.')) continue;
        if (entry.isDirectory()) pending.push(`${directory}/${name}`);
        else if (/\.[cm]?jsx?$/.test(name)) found.push(prefix + name);
      }
    } catch {
      // What this process cannot list, it cannot have built either.
    }
  }
  return found;
}
