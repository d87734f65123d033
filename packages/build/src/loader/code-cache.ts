// V8 checks a cache against its own version and flags, but of the source only the length, and of the cache nothing.
import { isAscii } from 'node:buffer';
import { closeSync, fstatSync, openSync, readSync, writeFileSync } from 'node:fs';
import { basename } from 'node:path';
import { Script } from 'node:vm';
import { crc32 } from 'node:zlib';
import { OWN_DIRECTORY } from './manifest.js';

/** It holds the checksum, and keeps the cache aligned. */
const HEADER_BYTES = 8;
const OF_NODE = crc32(`${process.version} ${process.arch}`);

/** All reads share it, because touching fresh memory costs more than reading a file into it. */
let buffer = Buffer.alloc(0);

/** The bytes last until the next read. */
function read(path: string): Buffer {
  const descriptor = openSync(path, 'r');
  try {
    const { size } = fstatSync(descriptor);
    if (size > buffer.length) buffer = Buffer.allocUnsafeSlow(2 * size);
    return buffer.subarray(0, readSync(descriptor, buffer, 0, size, 0));
  } finally {
    closeSync(descriptor);
  }
}

function readCache(path: string, ofSource: number): Buffer | undefined {
  try {
    const bytes = read(`${path}.cache`);
    const cache = bytes.subarray(HEADER_BYTES);
    return bytes.readUInt32LE() === crc32(cache, ofSource) ? cache : undefined;
  } catch {
    return undefined;
  }
}

export interface Chunk {
  readonly path: string;
  /** Of this Node and of the source. */
  readonly checksum: number;
  readonly script: Script;
}

/**
 * Compiles a chunk, from its cache if that is sound. A cache holds the script's name, and older versions of V8 go on
 * using that, so a chunk that `isForCache` gets a name that is true wherever the build is copied to.
 */
export function compileChunk(path: string, isForCache: boolean): Chunk {
  const bytes = read(path);
  const checksum = crc32(bytes, OF_NODE);
  const source = bytes.toString(isAscii(bytes) ? 'latin1' : 'utf8');
  const script = new Script(source, {
    // A slice of a string would take the whole path into the cache, so the name is copied.
    filename: isForCache ? Buffer.from(`${OWN_DIRECTORY}/${basename(path)}`).toString() : path,
    cachedData: readCache(path, checksum),
  });
  return { path, checksum, script };
}

/** The cache has the functions that V8 has compiled so far. */
export function writeCache({ path, checksum, script }: Chunk): void {
  const cache = script.createCachedData();
  const header = Buffer.alloc(HEADER_BYTES);
  header.writeUInt32LE(crc32(cache, checksum));
  writeFileSync(`${path}.cache`, Buffer.concat([header, cache]));
}
