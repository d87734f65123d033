// The files that the settings name, since no code shows that the app reads them.
import { join, posix, relative, resolve } from 'node:path';
import picomatch from 'picomatch';
import { isWithin, NEEDS_COMPILING, slashedRelative } from '../code/file-kinds.js';
import type { NestOptions } from '../link/own-compiler.js';
import { matchingFiles } from '../code/list-files.js';
import type { Places } from './places.js';

export interface Asset {
  readonly path: string;
  readonly place: string;
}

/** A file beside the code keeps its place there. Any other has the path that it has in the project. */
export function assetAt(root: string, { base }: Places, path: string): Asset {
  const top = [base, join(root, 'src'), root].find((each) => isWithin(each, path));
  return {
    path,
    place:
      top === undefined
        ? slashedRelative(root, path).replace(/^(?:\.\.\/)+/, '')
        : slashedRelative(top, path),
  };
}

/** Puts each file where `nest build` does, as seen from the compiled entry point. `outDir` is the tsconfig's. */
export function nestAssets(
  root: string,
  { base }: Places,
  { assets = [], sourceRoot }: NestOptions,
  outDir: string,
): Asset[] {
  const isFromSource = !isWithin(outDir, base);
  return assets.flatMap((asset) => {
    const {
      include,
      exclude,
      outDir: given,
    } = typeof asset === 'string' ? { include: asset, exclude: undefined, outDir: undefined } : asset;
    const isExcluded = exclude ? picomatch(exclude) : () => false;
    const destination = given === undefined ? outDir : resolve(root, given);
    // With files beside `src`, TypeScript puts the output into `dist/src`, and such projects send their assets there.
    const code = isFromSource
      ? isWithin(join(outDir, 'src'), destination)
        ? join(outDir, 'src')
        : outDir
      : base;
    return (include === undefined ? [] : matchingFiles(sourceRoot, include))
      .filter((path) => !isExcluded(slashedRelative(sourceRoot, path)) && !NEEDS_COMPILING.test(path))
      .map((path) => {
        const inner = isWithin(sourceRoot, path)
          ? relative(sourceRoot, path)
          : slashedRelative(sourceRoot, path).replace(/^(?:\.\.\/)+/, '');
        return { path, place: posix.normalize(slashedRelative(code, join(destination, inner))) };
      });
  });
}
