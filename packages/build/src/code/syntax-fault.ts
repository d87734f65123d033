import type { OxcError } from 'oxc-parser';

export class SyntaxFault extends Error {
  readonly line: number | undefined;

  constructor(complaint: string, line: number | undefined) {
    super(`${complaint.replace(/\.$/, '')}.\nCorrect the syntax.`);
    this.line = line;
  }
}

/** Gives the line, counted from 1, of an offset in the text. */
export function lineFinder(code: string): (offset: number) => number {
  let ends: number[] | undefined;
  return (offset) => {
    ends ??= [...code.matchAll(/\n/g)].map(({ index }) => index);
    let [low, high] = [0, ends.length];
    while (low < high) {
      const middle = (low + high) >>> 1;
      if (ends[middle]! < offset) low = middle + 1;
      else high = middle;
    }
    return low + 1;
  };
}

/** The first of the parser's or the compiler's errors. Later ones mostly follow from it. */
export function faultAmong(
  errors: readonly (Pick<OxcError, 'message' | 'labels'> & { readonly severity: string })[],
  code: string,
): SyntaxFault | undefined {
  const error = errors.find(({ severity }) => severity === 'Error');
  return error && new SyntaxFault(error.message, lineFinder(code)(error.labels[0]?.start ?? 0));
}
