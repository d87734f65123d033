import { stripVTControlCharacters, styleText } from 'node:util';
import type { Outcome } from './command.js';

const writeResult = process.stdout.write.bind(process.stdout);

/** Keeps stdout for results, whatever an extension prints, and lets a reader such as `head` leave early. */
export function claimOutput(): void {
  process.stdout.write = process.stderr.write.bind(process.stderr);
  process.stdout.on('error', (error: NodeJS.ErrnoException) => {
    if (error.code !== 'EPIPE') throw error;
    process.exit();
  });
  // There is nowhere left to report that stderr has failed.
  process.stderr.on('error', () => {});
}

function hasColour(stream: NodeJS.WriteStream): boolean {
  const { FORCE_COLOR, NO_COLOR, TERM } = process.env;
  if (FORCE_COLOR !== undefined) return FORCE_COLOR !== '0' && FORCE_COLOR !== 'false';
  return stream.isTTY && !NO_COLOR && TERM !== 'dumb';
}

export function paint(style: 'bold' | 'dim' | 'red' | 'green' | 'yellow', text: string): string {
  return hasColour(process.stdout) ? styleText(style, text, { validateStream: false }) : text;
}

/** Resolves once all of it has left the process. */
export function print({ data, text }: Outcome, json: boolean): Promise<void> {
  return new Promise((resolve) => writeResult(`${json ? JSON.stringify(data) : text}\n`, () => resolve()));
}

let showsProgress = false;

/** A remark on stderr. */
export function note(text: string): void {
  endProgress();
  process.stderr.write(`${text}\n`);
}

/** On a terminal, each replaces the one before. */
export function progress(text: string): void {
  if (!process.stderr.isTTY) return note(text);
  process.stderr.write(`\r\x1b[K${text}`);
  showsProgress = true;
}

export function endProgress(): void {
  if (showsProgress) process.stderr.write('\r\x1b[K');
  showsProgress = false;
}

/** Says what is going on, if it takes long enough for a person to wonder. */
export async function withProgress<R>(text: string, work: () => Promise<R>): Promise<R> {
  // A scan can hold the main thread until it is done, so a terminal is told at once.
  if (process.stderr.isTTY) progress(text);
  const timer = setTimeout(progress, 5000, text);
  try {
    return await work();
  } finally {
    clearTimeout(timer);
    endProgress();
  }
}

export function table(rows: readonly (readonly string[])[], indent = ''): string {
  const widthOf = (cell: string): number => stripVTControlCharacters(cell).length;
  const widths: number[] = [];
  for (const row of rows) row.forEach((cell, at) => (widths[at] = Math.max(widths[at] ?? 0, widthOf(cell))));
  const pad = (cell: string, at: number): string => cell + ' '.repeat(widths[at]! - widthOf(cell));
  return rows.map((row) => indent + row.map(pad).join('  ').trimEnd()).join('\n');
}

export function headings(...names: string[]): string[] {
  return names.map((name) => paint('bold', name));
}

/** Ends the process, even if an extension has left a timer or a socket open. */
export function exit(): void {
  process.stderr.write('', () => process.exit());
}
