// The model has every path with `/`, so that images and type ids are the same on all platforms.
import { dirname, relative, resolve, sep } from 'node:path';

export function withSlashes(path: string): string {
  return sep === '/' ? path : path.replaceAll(sep, '/');
}

/** The reverse, for a path that goes to Node. */
export function withSeparators(path: string): string {
  return sep === '/' ? path : path.replaceAll('/', sep);
}

const NEEDS_NORMALIZING = /(?:^|\/)\.{0,2}(?:\/|$)|[\\:]/;

export function joinPath(directory: string, path: string): string {
  return NEEDS_NORMALIZING.test(path) || directory.endsWith('/')
    ? withSlashes(resolve(directory, path))
    : `${directory}/${path}`;
}

/** Whether `path` is `directory` or lies below it. */
export function isWithin(directory: string, path: string): boolean {
  return (
    path.startsWith(directory) &&
    (path.length === directory.length || path[directory.length] === '/' || directory.endsWith('/'))
  );
}

export function relativePath(directory: string, path: string): string {
  return path[directory.length] === '/' && path.startsWith(directory)
    ? path.slice(directory.length + 1)
    : withSlashes(relative(directory, path));
}

/** The directory itself, then each one above it. */
export function* ancestors(directory: string): Generator<string, void> {
  for (let current = directory, previous; current !== previous; current = dirname(current)) {
    yield current;
    previous = current;
  }
}
