import { joinPath, relativePath } from '#model';
import type { Compilation } from '../project/compilation.js';
import type { Installation } from '../project/packages.js';

/** A directory of built files, as an import reaches it, and the real directories that it may be built from. */
export interface Output {
  readonly directory: string;
  readonly sources: readonly string[];
}

export function outputsOf({ path, real }: Installation, compilations: readonly Compilation[]): Output[] {
  return compilations.flatMap(({ outDir, declarationDir, rootDirs, infersRootDir, include, directory }) => {
    const guesses = infersRootDir ? [...include.map(({ base }) => base), joinPath(directory, 'src')] : [];
    const sources = [...new Set([...rootDirs, ...guesses])];
    return [declarationDir, outDir]
      .filter((output) => output !== undefined)
      .map((output) => ({ directory: joinPath(path, relativePath(real, output)), sources }));
  });
}
