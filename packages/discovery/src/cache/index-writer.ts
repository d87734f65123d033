import { closeSync, mkdirSync, openSync, readdirSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { crc32 } from 'node:zlib';
import { HEADER_BYTES, INDEX_NAME, SECTIONS, type Header, type Sections } from './index-file.js';
import { statOf } from './stamp.js';

const DRAFT = /^index\.\d+-\w+\.tmp$/;
const ABANDONED_AFTER_MS = 10 * 60_000;

/** False if there can be no index there. */
export function prepareDirectory(directory: string): boolean {
  try {
    mkdirSync(directory, { recursive: true });
    return true;
  } catch {
    return false;
  }
}

/** Replaces the index atomically. A failure costs the next boot some time, so it is not an error. */
export function writeIndex(directory: string, build: string, sections: Sections): void {
  const parts = SECTIONS.map((name) => sections[name]);
  const header: Header = {
    build,
    lengths: parts.map((part) => part.length),
    checksums: parts.map((part) => crc32(part)),
  };
  const draft = `${directory}/${INDEX_NAME}.${process.pid}-${Math.random().toString(36).slice(2)}.tmp`;
  try {
    const descriptor = openSync(draft, 'wx');
    try {
      writeFileSync(descriptor, `${JSON.stringify(header).padEnd(HEADER_BYTES - 1)}\n`);
      for (const part of parts) writeFileSync(descriptor, part);
    } finally {
      closeSync(descriptor);
    }
    renameSync(draft, `${directory}/${INDEX_NAME}`);
    removeAbandonedDrafts(directory);
  } catch {
    remove(draft);
  }
}

/** A process that is killed while it writes leaves its draft behind. */
function removeAbandonedDrafts(directory: string): void {
  for (const name of readdirSync(directory)) {
    const stats = DRAFT.test(name) ? statOf(`${directory}/${name}`) : undefined;
    if (stats && Date.now() - stats.mtimeMs > ABANDONED_AFTER_MS) remove(`${directory}/${name}`);
  }
}

function remove(path: string): void {
  try {
    rmSync(path, { force: true });
  } catch {
    // The directory is not writable, and a draft does no harm.
  }
}
