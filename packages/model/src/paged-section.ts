import type { Section } from './encoded-plan.js';

const PAGE_BITS = 12;
/** Beyond this share of its pages, a section is read whole. */
const MOST = 1 / 4;

/** A lazy boot reads, and so keeps in memory, only the pages that it decodes. `read` fills a part of `bytes`. */
export function pagedSection(
  length: number,
  read: (bytes: Buffer, from: number, length: number) => void,
): Section {
  const bytes = Buffer.allocUnsafeSlow(length);
  const present = new Uint8Array((length >> PAGE_BITS) + 1);
  let reads = 0;

  function readPages(first: number, last: number): void {
    const from = first << PAGE_BITS;
    read(bytes, from, Math.min(length, (last + 1) << PAGE_BITS) - from);
    present.fill(1, first, last + 1);
  }

  function fetch(from: number, to: number): void {
    const last = (Math.min(to, length) - 1) >> PAGE_BITS;
    for (let page = from >> PAGE_BITS; page <= last; page++) {
      if (present[page]) continue;
      if (++reads > present.length * MOST) readPages(0, present.length - 1);
      else readPages(page, last);
    }
  }

  return { bytes, fetch };
}

export function wholeSection({ bytes, fetch }: Section): Buffer {
  fetch?.(0, bytes.length);
  return bytes;
}
