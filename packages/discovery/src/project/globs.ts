// The `include` and `exclude` settings. They have picomatch's syntax, which is richer than a tsconfig's.
import { basename } from 'node:path';
import picomatch from 'picomatch';
import { isWithin, joinPath, relativePath } from '#model';
import type { PathTest } from './compilation.js';
import type { Disk } from '../input/disk.js';
import type { Walk } from './walk.js';

/** A backslash escapes the next character, or separates names as on Windows. No file matches both readings. */
function readingsOf(glob: string): string[] {
  return glob.includes('\\') ? [glob, glob.replaceAll('\\', '/')] : [glob];
}

function baseOf(root: string, glob: string): string {
  return joinPath(root, picomatch.scan(glob, { unescape: true }).base);
}

/** A glob that matches a directory matches all that is below it. */
export function globTest(root: string, globs: readonly string[]): PathTest {
  // File systems and editors disagree on whether an accent is a character of its own.
  const patterns = globs
    .filter(Boolean)
    .flatMap(readingsOf)
    .flatMap((glob) => {
      const trimmed = glob.normalize().replace(/^\.\/|\/+$/g, '');
      return trimmed === '.' || trimmed === '' ? ['**'] : [trimmed, `${trimmed}/**/*`];
    });
  const matches = picomatch(patterns, { dot: true });
  return (path) => matches(relativePath(root, path).normalize());
}

/** What the tsconfig excludes stays out, unless the glob starts inside it and so asks for it by name. */
export function globWalks(root: string, glob: string, notCompiled: PathTest): Walk[] {
  const matches = globTest(root, [glob]);
  return readingsOf(glob).map((reading) => {
    const base = baseOf(root, reading);
    const allowed: PathTest = notCompiled(base) ? () => true : (path) => !notCompiled(path);
    return {
      base,
      enters: (path) => !basename(path).startsWith('.') && allowed(path),
      accepts: (path) => matches(path) && allowed(path),
    };
  });
}

/** `paths` are the TypeScript files that were seen. A glob for a place that exists, and was not searched, may match. */
export function matchesNothing(disk: Disk, root: string, glob: string, paths: readonly string[]): boolean {
  const isElsewhere = (base: string): boolean =>
    !paths.some((path) => isWithin(base, path)) && disk.follow(base) !== undefined;
  return (
    !paths.some(globTest(root, [glob])) && !readingsOf(glob).some((each) => isElsewhere(baseOf(root, each)))
  );
}
