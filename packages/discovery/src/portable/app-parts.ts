// What a deployed app boots from: the linked model of the app and its archives, and where their builds are.
import { dirname } from 'node:path';
import type { Exclusion } from '#model';
import type { Layout } from '../project/layout.js';
import { joinPath, relativePath, withSlashes } from '../project/paths.js';
import type { FileContext } from '../resolve/file-context.js';
import type { Packages } from '../resolve/packages.js';
import { decode } from '../update/file-table.js';
import type { Update } from '../update/update.js';
import type { AppPart, IndexedPackage, Outputs } from './format.js';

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
  exclude: readonly (string | Exclusion)[],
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
  return {
    found: summary.found,
    sources,
    exclude,
    outputs: outputsOf(layout, byPackage.get(home) ?? [], directory),
    packages: others.map(([owner, files]): IndexedPackage => {
      const { name } = packages.ownerOf(owner);
      const prefix = relativePath(root, owner);
      return {
        name,
        version: packages.versionAt(owner),
        route: summary.archives.find((archive) => archive.directory === owner)?.route ?? [name],
        directory: prefix,
        outputs: outputsOf(layout, files, owner, `${prefix}/`),
      };
    }),
    files: entries.map(({ file }) => file),
  };
}

/** The `importers` and `needs` parts. */
export function describeGraph({ entries, importers }: Update): { importers: string; needs: string } {
  const numbers = new Map(entries.map(({ file }, number) => [file, number]));
  const needs = entries.map(({ links }) => [...links.needs, ...links.stars].map((file) => numbers.get(file)));
  return { importers: importers.toString(), needs: JSON.stringify(needs) };
}
