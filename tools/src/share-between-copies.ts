// Two bundles in one process each hold a copy of Sinter, and pnpm installs a copy for each set of optional peers. A class
// that one copy decorates must be a bean of the other's container, so the copies of one build act as one.

/** The packages that have state, or whose classes and symbols pass through the application's code. */
export const SHARED_PACKAGES: readonly string[] = ['api', 'contexts', 'loading', 'runtime'];

/**
 * The last lines of a shared package's script. They replace its exports with those of the first copy in the process.
 * A file that is evaluated again starts afresh, since a test runner that resets its modules expects that. In a bundle
 * `module.filename` is undefined.
 */
export function sharingFooter(name: string, build: string): string {
  return `{
  const key = Symbol.for(${JSON.stringify(`sinter-di.${name}.${build}`)});
  const file = module.filename;
  if (!globalThis[key] || (file && globalThis[key].files.has(file))) globalThis[key] = { exports: module.exports, files: new Set() };
  globalThis[key].files.add(file);
  module.exports = globalThis[key].exports;
}
`;
}
