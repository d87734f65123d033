import {
  closeSync,
  mkdirSync,
  openSync,
  readdirSync,
  renameSync,
  rmSync,
  statSync,
  writeFileSync,
} from 'node:fs';
import { dirname } from 'node:path';
import { crc32 } from 'node:zlib';
import { HEADER_BYTES, type Header } from './section-file.js';

const DRAFT = /^\w+\.\d+-\w+\.tmp$/;
const ABANDONED_AFTER_MS = 10 * 60_000;

/** False if there can be no cache there. */
export function prepareDirectory(directory: string): boolean {
  try {
    mkdirSync(directory, { recursive: true });
    return true;
  } catch {
    return false;
  }
}

/** Replaces the file atomically. A failure costs the next boot some time, so it is not an error. */
export function writeSections(path: string, build: string, sections: readonly Uint8Array[]): void {
  const header: Header = {
    build,
    lengths: sections.map((section) => section.length),
    checksums: sections.map((section) => crc32(section)),
  };
  const draft = `${path}.${process.pid}-${Math.random().toString(36).slice(2)}.tmp`;
  try {
    const descriptor = openSync(draft, 'wx');
    try {
      writeFileSync(descriptor, `${JSON.stringify(header).padEnd(HEADER_BYTES - 1)}\n`);
      for (const section of sections) writeFileSync(descriptor, section);
    } finally {
      closeSync(descriptor);
    }
    renameSync(draft, path);
    removeAbandonedDrafts(dirname(path));
  } catch {
    remove(draft);
  }
}

/** A process that is killed while it writes leaves its draft behind. */
function removeAbandonedDrafts(directory: string): void {
  for (const name of readdirSync(directory)) {
    const stats = DRAFT.test(name) ? statSync(`${directory}/${name}`, { throwIfNoEntry: false }) : undefined;
    if (stats && Date.now() - stats.mtimeMs > ABANDONED_AFTER_MS) remove(`${directory}/${name}`);
  }
}

export function remove(path: string): void {
  try {
    rmSync(path, { force: true });
  } catch {
    // The directory is not writable, and a file that is left does no harm.
  }
}
