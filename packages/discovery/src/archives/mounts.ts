import { dirname } from 'node:path';
import { listedLayout, type Mount } from '#image';
import { relativePath } from '#model';
import { createLayout } from '../project/layout.js';
import type { Archive } from './archive.js';

/** Extends a project's layout to a package that its beans come from. */
export function mountArchive(root: string, archive: Archive): Mount {
  const { directory, compilations, index, outputs } = archive;
  const layout = compilations
    ? createLayout(directory, compilations)
    : listedLayout(directory, dirname(index!), outputs!);
  return { prefix: relativePath(root, directory), place: archive, layout };
}
