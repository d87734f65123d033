import { parseSync, rawTransferSupported, type ParseResult, type ParserOptions } from 'oxc-parser';

let rawTransfer = rawTransferSupported();

export function parseCode(path: string, code: string, options: ParserOptions = {}): ParseResult {
  try {
    return parseSync(path, code, { ...options, rawTransfer });
  } catch (error) {
    if (!rawTransfer) throw error;
    // It reserves gigabytes of address space, which `ulimit -v` and some containers refuse.
    rawTransfer = false;
    return parseSync(path, code, options);
  }
}
