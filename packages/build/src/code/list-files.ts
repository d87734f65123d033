import { readdirSync, realpathSync, statSync, type Dirent } from 'node:fs';
import { join, resolve } from 'node:path';
import picomatch from 'picomatch';
import { slashedRelative } from './file-kinds.js';

export function kindOf(path: string): 'file' | 'directory' | undefined {
  try {
    return statSync(path).isDirectory() ? 'directory' : 'file';
  } catch {
    return undefined;
  }
}

/** The files below a directory, sorted. Hidden ones, which may hold secrets, and installed packages are left out. */
export function listFiles(directory: string, enters: (path: string) => boolean = () => true): string[] {
  const open = new Set<string>();
  const visit = (path: string): string[] => {
    const real = realpathSync(path);
    // A link may lead to a directory above itself.
    if (open.size === open.add(real).size) return [];
    const files = readdirSync(path, { withFileTypes: true })
      .filter(({ name }) => name !== 'node_modules' && (!name.startsWith('.') || name === '.well-known'))
      .sort((a, b) => (a.name < b.name ? -1 : 1))
      .flatMap((entry) => filesOf(entry, join(path, entry.name)));
    open.delete(real);
    return files;
  };
  const filesOf = (entry: Dirent, path: string): string[] => {
    const kind = entry.isSymbolicLink()
      ? kindOf(path)
      : entry.isDirectory()
        ? 'directory'
        : entry.isFile()
          ? 'file'
          : undefined;
    return kind === 'file' ? [path] : kind === 'directory' && enters(path) ? visit(path) : [];
  };
  return kindOf(directory) === 'directory' ? visit(directory) : [];
}

/** The files that a glob of the settings matches. A glob that matches a directory matches all that is below it. */
export function matchingFiles(root: string, given: string, enters?: (path: string) => boolean): string[] {
  const glob = given
    .trim()
    .replace(/\\(?![[\]{}()])/g, '/')
    .replace(/^\.\/|(?<=.)\/+$/g, '');
  // File systems and editors disagree on whether an accent is a character of its own.
  const spellings = (text: string): string[] =>
    [text, text.normalize('NFC'), text.normalize('NFD')].map((each) => resolve(root, each));
  const named = spellings(glob).find(kindOf);
  if (named !== undefined) return kindOf(named) === 'file' ? [named] : listFiles(named, enters);
  const { base, glob: pattern } = picomatch.scan(glob, { unescape: true });
  const directory = spellings(base).find(kindOf);
  if (directory === undefined || pattern === '') return [];
  const matches = picomatch([pattern.normalize(), `${pattern.normalize()}/**/*`]);
  return listFiles(directory, enters).filter((path) => matches(slashedRelative(directory, path).normalize()));
}
