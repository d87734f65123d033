import { deflateRawSync, inflateRawSync } from 'node:zlib';

/** Bytes as they stand in a bundle, which V8 has to scan at each start: deflated, in base 64. */
export type Packed = readonly [length: number, text: string];

/** zlib's smallest chunk. */
const MIN_CHUNK = 64;

export function pack(bytes: Uint8Array): Packed {
  return [bytes.length, deflateRawSync(bytes).toString('base64')];
}

/** In one chunk, which spares a copy and is aligned for any typed array. */
export function unpack([length, text]: Packed): Buffer {
  return inflateRawSync(Buffer.from(text, 'base64'), { chunkSize: length + MIN_CHUNK });
}
