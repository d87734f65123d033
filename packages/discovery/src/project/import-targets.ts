// `oxc-resolver` does not say where it looked, and a warm boot cannot afford to ask it again. So the index
// watches every directory that a specifier could lead into, whatever the precedence and the conditions.
import { basename, dirname } from 'node:path';
import { isWithin, joinPath, relativePath } from '#model';
import type { Disk } from '../input/disk.js';
import { asObject, asStrings, type JsonObject } from '../input/json-file.js';
import type { Compilation } from './compilation.js';
import type { Output } from '../resolve/outputs.js';
import type { Packages } from './packages.js';

/** All that `paths`, `imports` or `exports` could make of a name. */
export function possibleTargets(entries: readonly (readonly [string, unknown])[], name: string): string[] {
  return entries.flatMap(([pattern, value]) => {
    const [prefix = '', suffix] = pattern.split('*');
    if (suffix === undefined) return pattern === name ? stringsIn(value) : [];
    if (!name.startsWith(prefix) || !name.endsWith(suffix)) return [];
    const matched = name.slice(prefix.length, name.length - suffix.length);
    return stringsIn(value).map((target) => target.replaceAll('*', () => matched));
  });
}

/** Relative to the package. `subpath` is `.` or starts with `./`. */
export function possibleEntries(manifest: JsonObject | undefined, subpath: string): string[] {
  const { exports, types, typings, main } = manifest ?? {};
  const mapped = possibleTargets(Object.entries(asObject(exports) ?? {}), subpath);
  if (subpath !== '.') return [...mapped, subpath];
  const hasSubpaths = Object.keys(asObject(exports) ?? {}).some((key) => key.startsWith('.'));
  return [...(hasSubpaths ? mapped : stringsIn(exports)), ...asStrings([types, typings, main, 'index'])!];
}

/** A path, and its counterparts in the other `rootDirs`. */
export function possibleOverlays({ mergedDirs }: Compilation, path: string): string[] {
  const counterparts = mergedDirs
    .filter((directory) => isWithin(directory, path))
    .flatMap((directory) => mergedDirs.map((other) => joinPath(other, relativePath(directory, path))));
  return [path, ...counterparts];
}

/** A path, and its counterparts among the sources if it is build output. */
export function possibleSources(outputs: readonly Output[], path: string): string[] {
  const counterparts = outputs
    .filter(({ directory }) => isWithin(directory, path))
    .flatMap(({ directory, sources }) =>
      sources.map((each) => joinPath(each, relativePath(directory, path))),
    );
  return [path, ...counterparts];
}

function stringsIn(value: unknown): string[] {
  if (typeof value === 'string') return [value];
  return typeof value === 'object' && value !== null ? Object.values(value).flatMap(stringsIn) : [];
}

/** Makes the index depend on what paths could name: files with any extension, or directories. */
export function watchTargets(disk: Disk, packages: Packages, paths: readonly string[]): void {
  /** True if the path is a directory. */
  function watch(path: string): boolean {
    const directory = dirname(path);
    const name = basename(path);
    const stem = name.split('.', 1)[0]!;
    // A link can break, or come to life, while its directory stays as it is.
    for (const link of disk.links(directory))
      if (link.startsWith(stem)) disk.follow(joinPath(directory, link));
    const kind = disk.list(directory).get(name);
    return kind === 'link' ? disk.follow(path)?.isDirectory === true : kind === 'directory';
  }

  for (const path of paths) {
    if (!watch(path)) continue;
    watch(joinPath(path, 'index'));
    for (const entry of possibleEntries(packages.manifest(path), '.')) {
      if (watch(joinPath(path, entry))) watch(joinPath(path, `${entry}/index`));
    }
  }
}
