// `oxc-resolver` takes a tsconfig only as a file in UTF-8. For any other, its settings are applied here.
import { isAbsolute } from 'node:path';
import { joinPath } from '#model';
import type { Compilation } from '../project/compilation.js';
import { possibleOverlays, possibleTargets } from '../project/import-targets.js';

/** What TypeScript tries for a specifier, in order. */
export function rewrite(compilation: Compilation, directory: string, specifier: string): string[] {
  const { paths, baseUrl, moduleSuffixes } = compilation;
  const withSuffixes = (path: string): string[] => {
    if (!moduleSuffixes) return [path];
    const extension = /\.[cm]?[jt]sx?$/.exec(path)?.[0] ?? '';
    const stem = path.slice(0, path.length - extension.length);
    const stems = extension ? [stem] : [stem, `${stem}/index`];
    return stems.flatMap((each) => moduleSuffixes.map((suffix) => each + suffix + extension));
  };
  if (/^\.\.?(?:\/|$)/.test(specifier) || isAbsolute(specifier)) {
    const slash = /(?:^|\/)\.{0,2}$/.test(specifier) ? '/index' : '';
    return possibleOverlays(compilation, joinPath(directory, specifier) + slash).flatMap(withSuffixes);
  }
  // Only the best pattern counts: an exact one, else the one with the longest prefix.
  const rank = ([pattern]: (typeof paths)[number]): number =>
    pattern.includes('*') ? pattern.indexOf('*') : specifier.length + 1;
  const best = paths
    .filter((entry) => possibleTargets([entry], specifier).length > 0)
    .sort((a, b) => rank(b) - rank(a))
    .slice(0, 1);
  const places = possibleTargets(best, specifier);
  if (baseUrl !== undefined) places.push(joinPath(baseUrl, specifier));
  return [...places.flatMap(withSuffixes), specifier];
}
