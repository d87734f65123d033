import { joinPath, problem, WIRING_MARKER, type ErrorCode } from '#model';
import { observeContent, type Content, type Fingerprint } from '../input/observation.js';
import type { Position } from '../input/line-map.js';
import { decodeText, UNDECODED } from '../input/text-file.js';
import { MAX_BRACKET_DEPTH, MAX_CHAIN_LENGTH, sizeLimitOf } from '../limits.js';
import type { FileScan } from './file-scan.js';
import { findExcessiveNesting } from './nesting.js';
import { isStackOverflow, loadParser, parse } from './parser.js';
import { scanProgram } from './program.js';
import { SourceFile } from './source-file.js';

export interface ScannedFile extends Fingerprint {
  readonly file: string;
  /** The `FileScan` as JSON, which crosses threads faster than objects do. */
  readonly json: string;
  /** The same, if it was made on this thread. */
  readonly scan?: FileScan;
}

const WIRING = new RegExp(`^${WIRING_MARKER}(\\w+)\\s`, 'm');
const LEAVE_OUT = 'or leave the file out with `discovery.exclude`.';

export type Scanner = typeof scanFile & {
  /** Scans the text of a package's declaration file. The result stays on this thread, and is not stored. */
  outline(path: string, text: string): FileScan;
};

export async function loadScanner(): Promise<Scanner> {
  await loadParser();
  return Object.assign(scanFile, {
    outline: (path: string, text: string) => scanText(path, new SourceFile(text, false, true)),
  });
}

function scanFile(root: string, file: string, detailed: boolean): ScannedFile {
  const { stamp, digest, value } = observeContent(joinPath(root, file));
  const scan = scanContent(file, value, detailed);
  return { file, stamp, digest, json: JSON.stringify(scan), scan };
}

function scanContent(file: string, content: Content, detailed: boolean): FileScan {
  if ('failure' in content) {
    if (content.failure === 'absent') return { specifiers: [] };
    return content.failure === 'too-large'
      ? failed(
          'file-too-large',
          `The file is larger than ${sizeLimitOf(file) / 2 ** 20} MiB. Split it, ${LEAVE_OUT}`,
        )
      : failed('unreadable-file', `The file cannot be read. Let this process read it, ${LEAVE_OUT}`);
  }
  return scanText(file, new SourceFile(decodeText(content), detailed));
}

function scanText(file: string, source: SourceFile): FileScan {
  // Its imports would make every bean look used.
  const [, wiring] = WIRING.exec(source.text.slice(0, 2000)) ?? [];
  if (wiring !== undefined) return { specifiers: [], wiring };
  const tooDeep = findExcessiveNesting(source.text);
  if (tooDeep) {
    const message =
      tooDeep.of === 'brackets'
        ? `Brackets nest more than ${MAX_BRACKET_DEPTH} deep. Flatten the code, ${LEAVE_OUT}`
        : `More than ${MAX_CHAIN_LENGTH} operators, calls or branches are chained. Split the chain, ${LEAVE_OUT}`;
    return failed('nesting-too-deep', message, source.position(tooDeep.offset));
  }
  try {
    const { program, errors } = parse(file, source.text);
    // Later errors mostly follow from the first.
    const error = errors.find(({ severity }) => (severity as string) === 'Error');
    // What the compiler lets pass in a package's declarations is no reason to ignore them.
    if (!error || (source.outline && program.body.length > 0))
      return scanProgram(program, source, source.outline || /\.d\.[cm]?ts$/.test(file));
    const offset = error.labels[0]?.start ?? 0;
    if (
      source.text[offset] === UNDECODED ||
      (error.message.includes('binary') && source.text.includes(UNDECODED))
    ) {
      const advice = `The file is neither UTF-8 nor UTF-16.\nSave it as UTF-8, ${LEAVE_OUT}`;
      return failed('syntax-error', advice, source.position(source.text.indexOf(UNDECODED)));
    }
    const message = `${error.message.replace(/\.$/, '')}.\n${error.helpMessage ?? `Correct the syntax, ${LEAVE_OUT}`}`;
    return failed('syntax-error', message, source.position(offset));
  } catch (error) {
    if (!isStackOverflow(error)) throw error;
    return failed('nesting-too-deep', `An expression is too long a chain to be read. Split it, ${LEAVE_OUT}`);
  }
}

function failed(code: ErrorCode, message: string, position?: Position): FileScan {
  return { specifiers: [], failure: problem(code, message, position) };
}
