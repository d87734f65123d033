// Where modules take themselves to be. The project's lie in the built directory as a compiler would have put them, so a
// path from `import.meta.url` or `__dirname` leads where it would from `dist`. A package's stay where they are installed.
import { basename, dirname, relative, sep } from 'node:path';
import type { CodeResolver } from '#discovery';
import { slashed } from '../slashed.js';

export function placesFor(
  root: string,
  entries: readonly string[],
  out: string,
  resolver: CodeResolver,
): (path: string) => string {
  const isWithin = (directory: string, path: string): boolean => !relative(directory, path).startsWith('..');
  let base = dirname(entries[0]!);
  while (!entries.every((entry) => isWithin(base, entry))) base = dirname(base);
  const isTop = (directory: string): boolean =>
    basename(directory) === 'src' || resolver.outputs.includes(directory);
  for (let above = base; above.startsWith(root + sep); above = dirname(above)) {
    if (!isTop(above)) continue;
    base = above;
    break;
  }
  const home = resolver.packageOf(entries[0]!).directory;
  return (path) =>
    slashed(
      resolver.packageOf(path).directory === home
        ? relative(base, path).replace(/\.(?:[cm]?[jt]s|[jt]sx)$/, '.js')
        : relative(out, path),
    );
}
