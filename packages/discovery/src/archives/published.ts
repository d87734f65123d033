import { dirname } from 'node:path';
import type { ResolverFactory } from 'oxc-resolver';
import { PortableIndex } from '#image';
import { joinPath, relativePath, withSlashes } from '#model';
import type { Disk } from '../input/disk.js';
import type { IndexedFile } from './indexed-file.js';
import { createResolver } from '../project/resolver-library.js';
import type { Archive } from './archive.js';

export interface PublishedFile {
  readonly archive: Archive;
  readonly indexed: IndexedFile;
}

/** An export may name a file that the index knows under one of these only. */
const CONDITIONS = [
  ['node', 'import'],
  ['node', 'require'],
  ['types', 'node', 'import', 'require'],
];

/** The archives that are read from their indexes. Their files go by the paths that their sources would have. */
export class PublishedArchives {
  readonly files: Map<string, PublishedFile> = new Map();
  readonly #disk: Disk;
  readonly #directories = new Set<string>();
  /** By the real path of a compiled file, of its declarations, or of the source itself. */
  readonly #sources = new Map<string, string>();
  #resolvers: ResolverFactory[] | undefined;

  constructor(disk: Disk, archives: readonly Archive[], detailed: boolean) {
    this.#disk = disk;
    for (const archive of archives) {
      const { index, directory, outputs } = archive;
      if (index === undefined) continue;
      this.#directories.add(directory);
      const portable = new PortableIndex(
        relativePath(disk.root, index),
        disk.index(index) ?? Buffer.alloc(0),
      );
      for (const indexed of portable.files<IndexedFile>(detailed)) {
        const path = joinPath(directory, indexed.file);
        const file = relativePath(disk.root, path);
        this.files.set(file, { archive, indexed });
        this.#sources.set(path, file);
        const output = outputs![indexed.file];
        if (output === undefined) continue;
        const built = joinPath(dirname(index), output);
        this.#sources.set(built, file).set(built.replace(/\.([cm]?)jsx?$/, '.d.$1ts'), file);
      }
    }
  }

  isAt(directory: string): boolean {
    return this.#directories.has(directory);
  }

  sourceOf(realPath: string): string | undefined {
    return this.#sources.get(realPath);
  }

  /** The file that an import of an archive leads to; `undefined` if that was not compiled from its sources. */
  entryPoint(directory: string, specifier: string): string | undefined {
    this.#resolvers ??= CONDITIONS.map((conditionNames) =>
      createResolver({
        conditionNames,
        extensions: ['.js', '.d.ts'],
        mainFields: ['main', 'types'],
        nodePath: false,
      }),
    );
    for (const resolver of this.#resolvers) {
      const { path } = resolver.sync(directory, specifier);
      const real = path === undefined ? undefined : this.#disk.follow(withSlashes(path))?.path;
      const source = real === undefined ? undefined : this.sourceOf(real);
      if (source !== undefined) return source;
    }
    return undefined;
  }
}
