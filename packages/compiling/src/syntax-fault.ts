import type { OxcError } from 'oxc-parser';

export class SyntaxFault extends Error {
  readonly line: number | undefined;

  constructor(complaint: string, line: number | undefined) {
    super(`${complaint.replace(/\.$/, '')}.\nCorrect the syntax.`);
    this.line = line;
  }
}

export function lineAt(code: string, offset: number): number {
  let line = 1;
  for (let at = code.indexOf('\n'); at >= 0 && at < offset; at = code.indexOf('\n', at + 1)) line++;
  return line;
}

/** The first of the parser's or the compiler's errors. Later ones mostly follow from it. */
export function faultAmong(
  errors: readonly (Pick<OxcError, 'message' | 'labels'> & { readonly severity: string })[],
  code: string,
): SyntaxFault | undefined {
  const error = errors.find(({ severity }) => severity === 'Error');
  return error && new SyntaxFault(error.message, lineAt(code, error.labels[0]?.start ?? 0));
}
