// The ways in which discovery looks at the disk. Each gives a stamp, which is cheap to check,
// and a digest, which says whether something with a new stamp has really changed.
import { hash } from 'node:crypto';
import { closeSync, openSync, readdirSync, readFileSync, readSync, realpathSync } from 'node:fs';
import { withSlashes } from '#model';
import { sizeLimitOf } from '../limits.js';
import { stampOf, statOf, UNTRUSTED, type Stamp } from './stamp.js';

export interface Fingerprint {
  readonly stamp: Stamp;
  readonly digest: string;
}

export interface Observation<Value> extends Fingerprint {
  readonly value: Value;
}

export type Content = Buffer | { readonly failure: 'absent' | 'too-large' | 'unreadable' };
export type Listing = ReadonlyMap<string, 'file' | 'directory' | 'link'>;
export type LinkTarget = { readonly path: string; readonly isDirectory: boolean } | undefined;

export function digestOf(data: Buffer | string): string {
  return hash('sha1', data, 'base64').slice(0, 20);
}

export function observeContent(path: string, limit: number = sizeLimitOf(path)): Observation<Content> {
  const stats = statOf(path);
  const stamp = stampOf(stats);
  if (!stats?.isFile()) return { stamp, digest: 'absent', value: { failure: 'absent' } };
  if (stats.size > limit) return { stamp, digest: 'too-large', value: { failure: 'too-large' } };
  try {
    const value = readKnownSize(path, stats.size);
    return { stamp, digest: digestOf(value), value };
  } catch {
    // The cause may pass, or be this user's alone, without the file changing.
    return { stamp: UNTRUSTED, digest: 'unreadable', value: { failure: 'unreadable' } };
  }
}

/** Spares the second `stat` that `readFileSync` makes, unless the size turns out to be another. */
function readKnownSize(path: string, size: number): Buffer {
  const bytes = Buffer.allocUnsafe(size + 1);
  const descriptor = openSync(path, 'r');
  try {
    return readSync(descriptor, bytes, 0, size + 1, 0) === size
      ? bytes.subarray(0, size)
      : readFileSync(path);
  } finally {
    closeSync(descriptor);
  }
}

const AFFECTS_DISCOVERY = /\.[cm]?[jt]sx?$|^package\.json$/;

/** Leaves out the files that cannot matter, so that logs and editors' backups do not outdate the index. */
function observeListing(path: string): Observation<Listing> {
  const stats = statOf(path);
  let stamp = stampOf(stats);
  const value = new Map<string, 'file' | 'directory' | 'link'>();
  try {
    const entries = stats?.isDirectory() ? readdirSync(path, { withFileTypes: true }) : [];
    for (const entry of entries.sort((a, b) => (a.name < b.name ? -1 : 1))) {
      if (entry.isDirectory()) value.set(entry.name, 'directory');
      else if (entry.isSymbolicLink()) value.set(entry.name, 'link');
      else if (entry.isFile() && AFFECTS_DISCOVERY.test(entry.name)) value.set(entry.name, 'file');
    }
  } catch {
    stamp = UNTRUSTED;
  }
  return { stamp, digest: digestOf([...value].join('/')), value };
}

function observeTarget(path: string): Observation<LinkTarget> {
  const stats = statOf(path);
  if (!stats) return { stamp: stampOf(stats), digest: 'absent', value: undefined };
  try {
    const stamp = stampOf(stats);
    const value = { path: withSlashes(realpathSync.native(path)), isDirectory: stats.isDirectory() };
    return { stamp, digest: digestOf(JSON.stringify(value)), value };
  } catch {
    return { stamp: UNTRUSTED, digest: 'absent', value: undefined };
  }
}

/** A library's index stands for all of its sources, so the limit for one of them does not apply. */
function observeIndex(path: string): Observation<Content> {
  return observeContent(path, Infinity);
}

export const OBSERVERS = {
  content: observeContent,
  index: observeIndex,
  listing: observeListing,
  target: observeTarget,
} as const;
export type ObservationKind = keyof typeof OBSERVERS;
