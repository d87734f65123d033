// From a path that code computes to the files that it may lead to.
import { basename, dirname, posix, resolve } from 'node:path';
import picomatch from 'picomatch';
import { outputName, slashedRelative } from '../code/file-kinds.js';
import { HOLE } from './values.js';
import { kindOf } from '../code/list-files.js';

/** A file or directory, on the disk and in the built directory, and the pattern that continues the path from there. */
export interface PathTarget {
  readonly path: string;
  readonly place: string;
  /** Empty if the whole path is known. */
  readonly pattern: string;
}

const WILDCARD = /[*{}?]|\[.*\]|[+@!]\(/;

/** `text` continues the path of the file `start`, whose place is `place`. */
export function pathTarget(start: string, place: string, given: string): PathTarget {
  // Some libraries take a template, in which they fill in a language or a name.
  const text = given.replace(/\{\{\w+\}\}/g, HOLE);
  if (text === '') return { path: start, place, pattern: '' };
  const segments = posix
    .normalize(outputName(basename(start)) + text.replaceAll('\\', '/'))
    .replace(/\/$/, '')
    .split('/');
  const isLiteral = !text.includes(HOLE) && kindOf(resolve(dirname(start), ...segments)) !== undefined;
  const first = isLiteral ? -1 : segments.findIndex((each) => each.includes(HOLE) || WILDCARD.test(each));
  const pattern = first < 0 ? '' : segments.splice(first).join('/');
  return {
    path: resolve(dirname(start), ...segments),
    place: posix.join(posix.dirname(place), ...segments),
    pattern,
  };
}

/** Tests the files below the target, a source by the name of its output. `holesSpan` lets a hole stand for several names. */
export function matcherOf({ path, pattern }: PathTarget, holesSpan: boolean): (file: string) => boolean {
  if (pattern === '') return () => true;
  // Next to another character, "**" would be read as one star.
  const glob = (hole: string): string =>
    pattern.replace(new RegExp(`${HOLE}+`, 'g'), hole).replace(/(?<=[^/])\*\*|\*\*(?=[^/])/g, '*');
  const globs = [glob('*'), ...(holesSpan ? [glob('*/**/*')] : [])];
  // A specifier may leave out the extension, and a path that names a directory may be continued by other code.
  const matches = picomatch(
    globs.flatMap((each) => [each, `${each}.{js,json}`, holesSpan ? `${each}/**/*` : `${each}/index.js`]),
  );
  return (file) => matches(slashedRelative(path, outputName(file)));
}
