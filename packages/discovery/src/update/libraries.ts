import { dirname } from 'node:path';
import { fileURLToPath } from 'node:url';
import { withSlashes } from '#model';
import type { Packages } from '../project/packages.js';

/**
 * The versions of the libraries whose answers the index holds. Reading them makes the index watch them,
 * so a warm boot notices an upgrade without resolving or loading either.
 */
export function watchLibraries(packages: Packages): { parser: string; resolver: string } {
  const here = withSlashes(dirname(fileURLToPath(import.meta.url)));
  return {
    parser: packages.version(here, 'oxc-parser') ?? '',
    resolver: packages.version(here, 'oxc-resolver') ?? '',
  };
}
