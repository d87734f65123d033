// The files that sources import, and that no setting lists.
import { dirname } from 'node:path';
import { ancestors, isWithin, joinPath, type Omission } from '#model';
import type { Disk } from '../input/disk.js';
import type { Packages } from './packages.js';
import { findSources, TEST, TYPESCRIPT, type Project, type Selection } from './sources.js';

/** Undefined if the file is a source all the same. */
export type OmissionTest = (file: string) => Omission | undefined;

export function followsImports({ compilations }: Project, { followImports, include }: Selection): boolean {
  const listsFilesAlone =
    compilations.some((each) => each.files.length > 0) &&
    compilations.every((each) => each.include.length === 0);
  return followImports ?? (include.length === 0 && listsFilesAlone);
}

export async function omissionTest(
  { root }: Disk,
  packages: Packages,
  project: Project,
  selection: Selection,
): Promise<OmissionTest> {
  const { exclude } = selection;
  const isExcluded = exclude.length > 0 ? (await import('./globs.js')).globTest(root, exclude) : undefined;
  const follows = followsImports(project, selection);
  return (file) => {
    const path = joinPath(root, file);
    if (!TYPESCRIPT.test(file) || /(?:^|\/)node_modules\//.test(file)) return 'compiled';
    if (TEST.test(file)) return 'test';
    const { name, directory } = packages.ownerOf(dirname(path));
    if (isExcluded?.(path) || project.archives.some((archive) => archive.directory === directory))
      return 'excluded';
    const isInstalled =
      directory !== packages.ownerOf(root).directory &&
      packages.findInstalled(root, name)?.real === directory;
    return isInstalled ? 'package' : follows ? undefined : 'unlisted';
  };
}

/** Gives the sources that an import of a file adds. */
export type Follower = (file: string) => Promise<string[]>;

/** A file in a library, which is a directory outside the project with a `tsconfig.json`, brings all of that library. */
export function follower(disk: Disk, packages: Packages, omissionOf: OmissionTest): Follower {
  const { root } = disk;
  const seen = new Set<string>();
  return async (file) => {
    if (seen.has(file) || (seen.add(file), omissionOf(file))) return [];
    const library = [...ancestors(dirname(joinPath(root, file)))]
      .filter((directory) => !isWithin(directory, root) && !isWithin(root, directory))
      .find((directory) => disk.text(joinPath(directory, 'tsconfig.json')) !== undefined);
    if (library === undefined || seen.has(library)) return [file];
    seen.add(library);
    const { sources } = await findSources(
      disk,
      packages,
      { include: [], exclude: [], cacheDirectory: undefined },
      library,
    );
    return [file, ...sources.filter((each) => !omissionOf(each))];
  };
}
