// Where the running copy of Sinter has the modules that the plugin refers to.
import { readdirSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';

const { resolve } = createRequire(import.meta.url);
const API = dirname(resolve('#api'));

export const DISCOVERY = resolve('#discovery');
export const REQUIRE_REFLECT_METADATA = join(API, 'require-reflect-metadata.js');
/** By its path, since a package that only shares a class with the app may be unable to resolve `sinter-di`. */
export const MARKS = join(API, 'marks.js');
export const SINTER_PACKAGES = join(API, '../..');

/** The chunk that a boot imports only if there are extensions. */
export function extensionChunks(): string[] {
  const directory = dirname(resolve('#runtime'));
  return readdirSync(directory)
    .filter((name) => /^extensions-.*\.js$/.test(name))
    .map((name) => join(directory, name));
}
