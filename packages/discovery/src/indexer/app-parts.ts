// What a deployed app boots from: the linked model of the app and its archives, and where their builds are.
import { dirname } from 'node:path';
import { checksumOfAll, recordBuild, type AppPart, type IndexedPackage, type Outputs } from '#image';
import { joinPath, relativePath, withSlashes, type DiscoverySettings, type Layout } from '#model';
import type { FileContext } from '../resolve/file-context.js';
import type { Packages } from '../project/packages.js';
import { isInstalled } from '../project/exclusions.js';
import { decode } from '../update/file-table.js';
import type { Update } from '../update/update.js';

/** The compiled twins of files, relative to `base`. `prefix` is dropped from the files' names. */
export function outputsOf(layout: Layout, files: readonly string[], base: string, prefix = ''): Outputs {
  return Object.fromEntries(
    files.flatMap((file) => {
      const output = /\.d\.[cm]?ts$/.test(file) ? undefined : layout.outputPath(file);
      return output === undefined
        ? []
        : [[file.slice(prefix.length), relativePath(base, withSlashes(output))]];
    }),
  );
}

/** `directory` is that of the index. The update must be detailed, since that reaches the most files. */
export function describeApp(
  packages: Packages,
  layout: Layout,
  directory: string,
  { summary, entries }: Update,
  { include, exclude }: Pick<DiscoverySettings, 'include' | 'exclude'>,
): AppPart {
  const { root } = layout;
  const home = packages.ownerOf(root).directory;
  const byPackage = new Map<string, string[]>();
  const sources: string[] = [];
  for (const { file, context } of entries) {
    const archive = layout.archiveOf?.(file);
    const owner = archive?.directory ?? packages.ownerOf(dirname(joinPath(root, file))).directory;
    const { isSource } = decode<FileContext>(context);
    if (isSource && !archive) sources.push(file);
    if (!isSource && !archive && owner !== home) continue;
    if (!byPackage.has(owner)) byPackage.set(owner, []);
    byPackage.get(owner)!.push(file);
  }
  const others = [...byPackage].filter(([owner]) => owner !== home);
  const outputs = outputsOf(layout, byPackage.get(home) ?? [], directory);
  const read = summary.paths.flatMap(
    (path) => /(?:^|\/)node_modules\/((?:@[^/]+\/)?[^/]+)$/.exec(path)?.[1] ?? [],
  );
  return {
    found: summary.found,
    sources,
    exclude,
    outputs,
    packages: others.map(([owner, files]): IndexedPackage => {
      const { name } = packages.ownerOf(owner);
      const prefix = relativePath(root, owner);
      const built = outputsOf(layout, files, owner, `${prefix}/`);
      const tops = new Set(
        Object.values(built).map((output) => (output.includes('/') ? output.split('/')[0]! : '.')),
      );
      return {
        name,
        version: packages.versionAt(owner),
        route: summary.archives.find((archive) => archive.directory === owner)?.route ?? [name],
        directory: prefix,
        outputs: built,
        build: owner.includes('/node_modules/') ? undefined : recordBuild(owner, built, [...tops]),
      };
    }),
    files: entries.map(({ file }) => file),
    build: recordBuild(directory, outputs, ['.']),
    scan: {
      include,
      checksum: checksumOfAll(root, sources),
      packages: [...new Set(read)].filter((name) => isInstalled(root, name)).sort(),
    },
  };
}

/** The `importers` and `needs` parts. */
export function describeGraph({ entries, importers }: Update): { importers: string; needs: string } {
  const numbers = new Map(entries.map(({ file }, number) => [file, number]));
  const needs = entries.map(({ links }) => [...links.needs, ...links.stars].map((file) => numbers.get(file)));
  return { importers: importers.toString(), needs: JSON.stringify(needs) };
}
