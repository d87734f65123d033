// What a file's name says about it, and how paths are written.
import { relative, sep } from 'node:path';

export const OUTPUT_OR_SCRIPT = /\.[cm]?jsx?$/;

/** JavaScript or TypeScript, with or without JSX. */
export const CODE = /\.[cm]?[jt]sx?$/;
export const DECLARATIONS = /\.d\.[cm]?ts$/;
export const TYPESCRIPT = /\.[cm]?tsx?$/;
export const JAVASCRIPT = /\.[cm]?js$/;
/** A file that Node cannot run until it has been compiled. */
export const NEEDS_COMPILING = /\.(?:[cm]?ts|[jt]sx)$/;
export const TEST = /\.(?:[a-z\d]+-)?(?:test|spec)\.[^/\\]*$|[\\/]__(?:tests|mocks)__[\\/]/;

/** Whether the loader can run the file. */
export function isModuleFile(path: string): boolean {
  return (CODE.test(path) && !DECLARATIONS.test(path)) || path.endsWith('.json');
}

export function isInstalled(path: string): boolean {
  return /[\\/]node_modules[\\/]/.test(path);
}

/** The name that a compiler gives to the output of a source. Any other file keeps its name. */
export function outputName(path: string): string {
  return DECLARATIONS.test(path) ? path : path.replace(/\.([cm]?)ts$|\.[jt]sx$/, '.$1js');
}

/** The way from a directory to a path, written with `/`. */
export function slashedRelative(directory: string, path: string): string {
  return relative(directory, path).replaceAll(sep, '/');
}

/** Whether `path` is `directory` or lies below it. */
export function isWithin(directory: string, path: string): boolean {
  return path === directory || path.startsWith(directory.endsWith(sep) ? directory : directory + sep);
}

export function isRelativeSpecifier(specifier: string): boolean {
  return /^\.\.?(?:\/|$)/.test(specifier);
}

/** The package that a specifier names. Undefined for a path, a URL and anything else that names none. */
export function packageNameOf(specifier: string): string | undefined {
  return /^(?:@[\w.-]+\/)?\w[\w.-]*(?=\/|$)/.exec(specifier)?.[0];
}

/** A test for packages' names, from a name in which `*` stands for any text. */
export function packagePattern(written: string): RegExp {
  const escaped = written.trim().replace(/[$()+.?[\\\]^{|}]/g, '\\$&');
  return new RegExp(`^${escaped.replaceAll('*', '.*')}$`);
}
