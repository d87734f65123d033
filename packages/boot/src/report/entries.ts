// The printed report: one entry for each cause, however many places it has.
import { groupBy, type Problem } from '#model';
import { Excerpts } from './excerpts.js';

const MAX_ENTRIES = 20;
const MAX_PLACES = 4;
const NEEDED_BY = 'Needed by: ';
/** The class or member with which a message begins. */
const SUBJECT = /^\S+(?= (?:has|is|does|extends|overrides|observes|asks) )/;

export function count(amount: number, noun: string): string {
  return `${amount.toLocaleString('en-US')} ${noun}${amount === 1 ? '' : 's'}`;
}

export function inSourceOrder(problems: readonly Problem[]): Problem[] {
  const compare = (a = '', b = ''): number => (a < b ? -1 : a > b ? 1 : 0);
  return problems.toSorted(
    (a, b) => compare(a.file, b.file) || (a.line ?? 0) - (b.line ?? 0) || (a.column ?? 0) - (b.column ?? 0),
  );
}

export interface Listing {
  /** A line for each code, or none for a single problem. */
  readonly summary: readonly string[];
  /** The causes with the most places come first. */
  readonly entries: readonly string[];
  /** The problems that are in no entry. */
  readonly hidden: number;
}

/** With `whole`, every cause and every place is listed. `root` is where the sources are, if they still are. */
export function listByCause(problems: readonly Problem[], root: string | undefined, whole = false): Listing {
  const causes = [...groupBy(problems, causeOf).values()].sort((a, b) => b.length - a.length);
  const byCode = [...groupBy(causes, ([first]) => first!.code)];
  // No kind of problem goes unseen behind a more frequent one.
  const shown = new Set(
    [...new Set([...byCode.map(([, [first]]) => first!), ...causes])].slice(
      0,
      whole ? undefined : MAX_ENTRIES,
    ),
  );
  const excerpts = new Excerpts(root);
  const width = Math.max(...byCode.map(([code]) => code.length));
  const summary = byCode.map(
    ([code, all]) =>
      `  ${code.padEnd(width)}  ${count(all.length, 'cause')} in ${count(all.flat().length, 'place')}`,
  );
  return {
    summary: problems.length > 1 ? summary : [],
    entries: causes.filter((cause) => shown.has(cause)).map((cause) => formatCause(cause, excerpts, whole)),
    hidden: causes.filter((cause) => !shown.has(cause)).flat().length,
  };
}

/** Problems have one cause if their messages differ only in whom they are about. */
function causeOf({ code, message, file }: Problem): string {
  if (file === undefined) return `${code} ${message}`;
  const lines = message.replace(SUBJECT, '').split('\n');
  return [code, ...lines.filter((line) => !line.startsWith(NEEDED_BY))].join('\n');
}

function placeOf({ file, line, column }: Problem): string {
  return [file, line, column].filter((part) => part !== undefined).join(':');
}

function subjectOf({ message }: Problem): string {
  const path = message.split('\n').find((line) => line.startsWith(NEEDED_BY));
  return path?.slice(NEEDED_BY.length).split(' -> ').at(-1) ?? SUBJECT.exec(message)?.[0] ?? '';
}

/** The first problem in full, and then where the others are. */
function formatCause([first, ...others]: readonly Problem[], excerpts: Excerpts, whole: boolean): string {
  const [cause, ...details] = first!.message.split('\n');
  const places = others
    .slice(0, whole ? undefined : MAX_PLACES)
    .map((each) => `  ${placeOf(each)}  ${subjectOf(each)}`.trimEnd());
  const rest = others.length - places.length;
  const blocks = [
    first!.file === undefined ? [] : [placeOf(first!), ...excerpts.at(first!)],
    details,
    others.length === 0
      ? []
      : [
          `In ${count(others.length + 1, 'place')}. The others:`,
          ...places,
          ...(rest > 0 ? [`  and ${rest.toLocaleString('en-US')} more`] : []),
        ],
  ];
  return [
    `[${first!.code}] ${cause}`,
    ...blocks
      .filter((lines) => lines.length > 0)
      .map((lines) => lines.map((line) => `   ${line}`).join('\n')),
  ].join('\n\n');
}
