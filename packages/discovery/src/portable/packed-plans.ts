import { deflateRawSync, inflateRawSync } from 'node:zlib';

/** A plan that was made ahead of the boot, as the portable index and a bundle carry it. */
export interface PackedPlan {
  /** The build of Sinter that made it. No other can read it. */
  readonly build: string;
  /** The files that conditional exclusions left out of it. */
  readonly excluded: readonly string[];
  readonly sections: readonly Packed[];
}

/** Bytes as text: deflated, in base 64. */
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
