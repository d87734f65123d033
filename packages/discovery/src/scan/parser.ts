import type * as Oxc from 'oxc-parser';
import { libraryUnavailable, requireNatively } from '../input/native-library.js';

/** Raw transfer is several times faster, but takes as long to load as this much source takes without it. */
const RAW_TRANSFER_PAYS_AFTER = 30_000;

let library: typeof Oxc | undefined;
let charactersParsed = 0;
let rawTransferWorks = true;

/** Must have finished before anything is parsed. */
export async function loadParser(): Promise<void> {
  try {
    library ??= requireNatively('oxc-parser') as typeof Oxc;
  } catch (cause) {
    // It is an ES module, which not every process can `require`.
    library = await import('oxc-parser').catch(() => {
      throw libraryUnavailable('oxc-parser', 'scan the sources', cause);
    });
  }
}

/** For each type of node, the keys of its children. */
export function visitorKeys(): typeof Oxc.visitorKeys {
  return library!.visitorKeys;
}

export function parse(file: string, text: string): Oxc.ParseResult {
  const { parseSync, rawTransferSupported } = library!;
  charactersParsed += text.length;
  if (rawTransferWorks && charactersParsed > RAW_TRANSFER_PAYS_AFTER && rawTransferSupported()) {
    try {
      return parseSync(file, text, { preserveParens: false, rawTransfer: true });
    } catch (error) {
      // It reserves gigabytes of address space, which `ulimit -v` and some containers refuse.
      if (!isStackOverflow(error)) rawTransferWorks = false;
    }
  }
  return parseSync(file, text, { preserveParens: false });
}

export function isStackOverflow(error: unknown): boolean {
  const { name, message } = Object(error) as Partial<Error>;
  return name === 'RangeError' && String(message).includes('call stack');
}
