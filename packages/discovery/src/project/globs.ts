// The `include` and `exclude` settings. They have picomatch's syntax, which is richer than a tsconfig's.
import { basename } from 'node:path';
import picomatch from 'picomatch';
import type { PathTest } from './compilation.js';
import { joinPath, relativePath } from '../input/paths.js';
import type { Walk } from './walk.js';

/** A glob that matches a directory matches all that is below it. */
export function globTest(root: string, globs: readonly string[]): PathTest {
  // File systems and editors disagree on whether an accent is a character of its own.
  const patterns = globs.filter(Boolean).flatMap((glob) => {
    const trimmed = glob.normalize().replace(/^\.\/|\/+$/g, '');
    return trimmed === '.' || trimmed === '' ? ['**'] : [trimmed, `${trimmed}/**/*`];
  });
  const matches = picomatch(patterns, { dot: true });
  return (path) => matches(relativePath(root, path).normalize());
}

/** What the tsconfig excludes stays out, unless the glob starts inside it and so asks for it by name. */
export function globWalk(root: string, glob: string, notCompiled: PathTest): Walk {
  const base = joinPath(root, picomatch.scan(glob, { unescape: true }).base);
  const allowed: PathTest = notCompiled(base) ? () => true : (path) => !notCompiled(path);
  const matches = globTest(root, [glob]);
  return {
    base,
    enters: (path) => !basename(path).startsWith('.') && allowed(path),
    accepts: (path) => matches(path) && allowed(path),
  };
}
