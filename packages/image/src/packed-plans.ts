import { wholeSection, type Section } from '#model';
import type { Image } from './image.js';

/** A plan that was made ahead of the boot, as the portable index and a bundle carry it. */
export interface PackedPlan {
  /** The build of Sinter that made it. No other can read it. */
  readonly build: string;
  /** The files that conditional exclusions left out of it. */
  readonly excluded: readonly string[];
  readonly sections: readonly Packed[];
}

/** Bytes that are produced on demand: from text, which is deflated and in base 64, or by a function. */
export type Packed = readonly [length: number, text: string] | (() => Section);

/** Offers the plans that were made ahead by the same build of Sinter, and without the same `excluded` files. */
export function packedPlanSlots(
  plans: () => readonly PackedPlan[],
  excluded: readonly string[],
): Image['planSlot'] {
  return (build) => ({
    *read() {
      for (const plan of plans())
        if (plan.build === build && plan.excluded.join('\n') === excluded.join('\n'))
          yield plan.sections.map((each) => (typeof each === 'function' ? each() : { bytes: unpack(each) }));
    },
    offer() {},
  });
}

/** zlib's smallest chunk. */
const MIN_CHUNK = 64;

/** Gives the form that JSON can hold. */
export function pack(packed: Packed): Packed {
  if (typeof packed !== 'function') return packed;
  const bytes = unpack(packed);
  return [bytes.length, process.getBuiltinModule('node:zlib').deflateRawSync(bytes).toString('base64')];
}

export function packPlan(plan: PackedPlan): PackedPlan {
  return { ...plan, sections: plan.sections.map(pack) };
}

/** In one chunk, which spares a copy and is aligned for any typed array. */
export function unpack(packed: Packed): Buffer {
  if (typeof packed === 'function') return wholeSection(packed());
  const [length, text] = packed;
  return process
    .getBuiltinModule('node:zlib')
    .inflateRawSync(Buffer.from(text, 'base64'), { chunkSize: length + MIN_CHUNK });
}
