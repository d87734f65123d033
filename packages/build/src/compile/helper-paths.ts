import { createRequire } from 'node:module';

export const HELPERS = '@oxc-project/runtime/helpers/';
export const METADATA_HELPER = 'sinter-di:decorator-metadata';

const paths = new Map<string, string>();

/** The file of a helper that the compiler has imported. It comes with Sinter, not with the project. */
export function helperPath(specifier: string): string | undefined {
  if (specifier !== METADATA_HELPER && !specifier.startsWith(HELPERS)) return undefined;
  if (!paths.has(specifier)) {
    const request = specifier === METADATA_HELPER ? './decorator-metadata.js' : specifier;
    paths.set(specifier, createRequire(import.meta.url).resolve(request));
  }
  return paths.get(specifier);
}
