// Where the running copy of Sinter has the modules that the plugin refers to.
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

export const SINTER_PACKAGES = fileURLToPath(new URL('../..', import.meta.url)).slice(0, -1);
/** By its path, since a package that only shares a class with the app may be unable to resolve `sinter-di`. */
export const MARKS = join(SINTER_PACKAGES, 'api/dist/marks.js');
