import { readFileSync } from 'node:fs';

/** Decodes UTF-8 or UTF-16 of either byte order, and drops the byte-order mark. */
export function decodeText(bytes: Buffer): string {
  const first = bytes[0];
  const second = bytes[1];
  if (first === 0xef && second === 0xbb && bytes[2] === 0xbf) return bytes.toString('utf8', 3);
  if (first === 0xff && second === 0xfe) return bytes.toString('utf16le', 2);
  if (first === 0xfe && second === 0xff) return decodeBigEndian(bytes.subarray(2));
  // Source and JSON start with an ASCII character, so a zero byte gives away UTF-16 without a mark.
  if (first && second === 0) return bytes.toString('utf16le');
  if (first === 0 && second) return decodeBigEndian(bytes);
  return bytes.toString('utf8');
}

/** What decoding leaves of a byte that is not UTF-8, as in a file saved in a legacy code page. */
export const UNDECODED = '\ufffd';

export function isUtf16(bytes: Buffer): boolean {
  return bytes[0] === 0xff || bytes[0] === 0xfe || bytes.subarray(0, 2).includes(0);
}

function decodeBigEndian(bytes: Buffer): string {
  const wholeUnits = Buffer.from(bytes.subarray(0, bytes.length & ~1));
  return wholeUnits.swap16().toString('utf16le');
}

/** Reads a file in UTF-8 or UTF-16, with or without a byte-order mark. */
export function readTextFile(path: string): string {
  return decodeText(readFileSync(path));
}
