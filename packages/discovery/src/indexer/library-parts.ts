// What other projects link against. It holds scans, not linked types, so that a name from another
// package gets the identity that the package has where the library is installed.
import { dirname } from 'node:path';
import { joinPath, relativePath } from '#model';
import { PublishedArchives } from '../archives/published.js';
import type { Disk } from '../input/disk.js';
import { globTest } from '../project/globs.js';
import { omissionTest } from '../project/omissions.js';
import type { Project, Selection } from '../project/sources.js';
import type { Resolution } from '../resolve/file-context.js';
import { ModuleResolver } from '../resolve/module-resolver.js';
import { splitSpecifier, type Package, type Packages } from '../project/packages.js';
import { flag } from '../scan/file-scan.js';
import { loadScanner } from '../scan/scanner.js';
import type { IndexedFile, IndexedImport } from '../archives/indexed-file.js';

/** The package's sources, and the files of its own that they import. Sorted. */
export async function indexFiles(
  disk: Disk,
  packages: Packages,
  project: Project,
  selection: Selection,
  exclude: readonly string[],
  detailed: boolean,
): Promise<IndexedFile[]> {
  const scanFile = await loadScanner();
  const { root } = disk;
  const resolver = new ModuleResolver(
    disk,
    packages,
    project,
    new PublishedArchives(disk, [], false),
    await omissionTest(disk, packages, project, selection),
  );
  const ownerOf = (file: string): Package => packages.ownerOf(dirname(joinPath(root, file)));
  const isExcluded = globTest(root, exclude);
  const reached = new Set(project.sources.filter((file) => ownerOf(file).directory === root));

  function toImport(resolution: Resolution, specifier: string): IndexedImport {
    const named = (name: string): boolean => splitSpecifier(specifier)?.name === name;
    if (typeof resolution !== 'string')
      return 'package' in resolution && named(resolution.package) ? { ...resolution, specifier } : resolution;
    const { name, directory } = ownerOf(resolution);
    if (directory === root) {
      reached.add(resolution);
      return resolution;
    }
    return named(name)
      ? { package: name, specifier }
      : { package: name, file: relativePath(directory, joinPath(root, resolution)) };
  }

  const files: IndexedFile[] = [];
  for (const file of reached) {
    const scan = scanFile(root, file, detailed).scan!;
    const { resolutions, isSource, keepsImports, emitsMetadata } = resolver.contextOf(file, scan.specifiers);
    files.push({
      file,
      scan,
      imports: resolutions.map((resolution, index) => toImport(resolution, scan.specifiers[index]!)),
      excluded: flag(!isSource || isExcluded(joinPath(root, file))),
      keepsImports: flag(keepsImports),
      emitsMetadata: flag(emitsMetadata),
    });
  }
  return files.sort((a, b) => (a.file < b.file ? -1 : 1));
}
