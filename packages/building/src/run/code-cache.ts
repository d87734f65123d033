// V8 checks a cache against its own version and flags, but of the source only the length, and of the cache nothing.
import { readFileSync, writeFileSync } from 'node:fs';
import { Script } from 'node:vm';
import { crc32 } from 'node:zlib';

const HEADER_BYTES = 8;

function checksumOf(source: Buffer, cache: Buffer): number {
  return crc32(cache, crc32(source, crc32(`${process.version} ${process.arch}`)));
}

function readCache(path: string, source: Buffer): Buffer | undefined {
  try {
    const bytes = readFileSync(`${path}.cache`);
    const cache = bytes.subarray(HEADER_BYTES);
    return bytes.readUInt32LE() === checksumOf(source, cache) ? cache : undefined;
  } catch {
    return undefined;
  }
}

export interface Chunk {
  readonly path: string;
  readonly source: Buffer;
  readonly script: Script;
}

/** Compiles a chunk, from its cache if that is sound. `filename` is its name in stack traces. */
export function compileChunk(path: string, filename = path): Chunk {
  const source = readFileSync(path);
  return {
    path,
    source,
    script: new Script(source.toString(), { filename, cachedData: readCache(path, source) }),
  };
}

/** The cache has the functions that V8 has compiled so far. */
export function writeCache({ path, source, script }: Chunk): void {
  const cache = script.createCachedData();
  const header = Buffer.alloc(HEADER_BYTES);
  header.writeUInt32LE(checksumOf(source, cache));
  writeFileSync(`${path}.cache`, Buffer.concat([header, cache]));
}
