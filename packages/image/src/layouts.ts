// Layouts that need no tsconfig: the one that a portable index lists, and one that joins a project's to its archives'.
import { normalize } from 'node:path';
import { isWithin, joinPath, withSlashes, type ArchivePlace, type Layout } from '#model';

/** A package whose files are known by `prefix`, a slash, and their paths in its own layout. */
export interface Mount {
  readonly prefix: string;
  readonly place: ArchivePlace;
  readonly layout: Layout;
}

/** The layout that a portable index records. `outputs` are relative to `base`. */
export function listedLayout(root: string, base: string, outputs: Readonly<Record<string, string>>): Layout {
  let sources: Map<string, string> | undefined;
  return {
    root,
    sourcePath: (file) => normalize(joinPath(withSlashes(root), file)),
    outputPath: (file) =>
      Object.hasOwn(outputs, file) ? normalize(joinPath(base, outputs[file]!)) : undefined,
    locate(path) {
      sources ??= new Map(Object.entries(outputs).map(([file, output]) => [joinPath(base, output), file]));
      const file = sources.get(withSlashes(path));
      return file === undefined ? undefined : { file, kind: 'output' };
    },
  };
}

export function withMounts(own: Layout, unordered: readonly Mount[]): Layout {
  // One package may lie inside another.
  const mounts = unordered.toSorted((a, b) => b.prefix.length - a.prefix.length);
  const mountOf = (file: string): Mount | undefined =>
    mounts.find(({ prefix }) => file.startsWith(`${prefix}/`) && !file.startsWith('../', prefix.length + 1));
  const inner = (file: string): [Layout, string] => {
    const mount = mountOf(file);
    return mount ? [mount.layout, file.slice(mount.prefix.length + 1)] : [own, file];
  };
  return {
    root: own.root,
    sourcePath(file) {
      const [layout, path] = inner(file);
      return layout.sourcePath(path);
    },
    outputPath(file) {
      const [layout, path] = inner(file);
      return layout.outputPath(path);
    },
    locate(path) {
      const isOwn = isWithin(withSlashes(own.root), withSlashes(path));
      for (const {
        prefix,
        layout,
        place: { directory },
      } of mounts) {
        // The project may lie inside an archive, as its example.
        if (isOwn && isWithin(directory, withSlashes(own.root))) continue;
        const place = layout.locate(path);
        if (place && !place.file.startsWith('../')) return { ...place, file: `${prefix}/${place.file}` };
      }
      return own.locate(path);
    },
    compiledTogether: (file, other) => own.compiledTogether?.(file, other) ?? true,
    emitOf(file) {
      const [layout, path] = inner(file);
      return layout.emitOf?.(path);
    },
    archiveOf: (file) => mountOf(file)?.place,
  };
}
