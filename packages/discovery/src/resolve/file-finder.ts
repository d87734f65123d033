import type { NapiResolveOptions, ResolverFactory } from 'oxc-resolver';
import { isWithin, withSlashes } from '#model';
import type { Disk } from '../input/disk.js';
import type { Compilation } from '../project/compilation.js';
import { sourceNames } from '../project/layout.js';
import type { ModuleFormat } from '../project/module-format.js';
import { createResolver } from '../project/resolver-library.js';
import type { Output } from './outputs.js';
import { rewrite } from './rewriting.js';

const SCRIPT = /\.(?:[cm]?[jt]s|[jt]sx)$/;
const OUTPUT_EXTENSIONS = ['.js', '.jsx', '.mjs', '.cjs', '.d.ts', '.d.mts', '.d.cts'];

/** `resolveDtsSync` needs fewer options, but ignores both `rootDirs` and `alias`. */
const AS_TYPESCRIPT: NapiResolveOptions = {
  mainFields: ['types', 'typings', 'main'],
  extensions: ['.ts', '.tsx', '.d.ts', '.js', '.jsx'],
  extensionAlias: {
    '.js': ['.ts', '.tsx', '.d.ts', '.js'],
    '.jsx': ['.tsx', '.d.ts', '.jsx'],
    '.mjs': ['.mts', '.d.mts', '.mjs'],
    '.cjs': ['.cts', '.d.cts', '.cjs'],
  },
  // The index does not notice other files come and go, so they must not hide a script.
  restrictions: [{ regex: SCRIPT.source }],
  // Links are followed through `Disk`, which records where they lead.
  symlinks: false,
  nodePath: false,
};

/** Asks `oxc-resolver` which file a specifier names under one tsconfig. */
export class FileFinder {
  readonly #options: NapiResolveOptions;
  readonly #fallbacks: readonly NapiResolveOptions[];
  readonly #plain: ResolverFactory;
  readonly #variants = new Map<string, ResolverFactory>();

  /** Set if the library cannot read the tsconfig, whose settings are then applied here. */
  readonly #unread: Compilation | undefined;

  constructor(disk: Disk, compilation: Compilation, format: ModuleFormat) {
    const { configFile, conditions, hasUtf16 } = compilation;
    const conditionNames = ['types', 'node', format];
    // `types` may name declarations that another tool has yet to make, and a package may offer only the other format.
    this.#fallbacks = [
      ['node', format],
      ['types', 'node', 'import', 'require'],
      ['node', 'import', 'require'],
    ].map((names) => ({ conditionNames: names }));
    this.#options = { ...AS_TYPESCRIPT, conditionNames, tsconfig: { configFile } };
    this.#plain = createResolver(this.#options);
    if (!hasUtf16 && readsTsconfig(disk, this.#plain, configFile)) return;
    this.#unread = compilation;
    this.#options = { ...AS_TYPESCRIPT, conditionNames: [...conditionNames, ...conditions] };
    this.#plain = createResolver(this.#options);
  }

  /** The source of a file in one of `outputs`, whether or not that file is built; else the file itself. */
  find(directory: string, specifier: string, outputs: readonly Output[]): string | undefined {
    const requests = this.#unread ? rewrite(this.#unread, directory, specifier) : [specifier];
    const ask = (resolver: ResolverFactory): string | undefined => {
      for (const request of requests) {
        const { path } = resolver.sync(directory, request);
        if (path !== undefined && SCRIPT.test(path)) return withSlashes(path);
      }
      return undefined;
    };
    const isSource = (path: string): boolean => !outputs.some((output) => isWithin(output.directory, path));
    let built: string | undefined;
    for (const conditions of [undefined, ...this.#fallbacks]) {
      // One output at a time: outputs may nest, and the library tries aliases in no fixed order.
      for (const output of [...outputs, undefined]) {
        const path = ask(this.#variant(conditions, output));
        if (path !== undefined && isSource(path)) return path;
        built ??= path;
      }
    }
    return built;
  }

  #variant(conditions: NapiResolveOptions | undefined, output: Output | undefined): ResolverFactory {
    if (!conditions && !output) return this.#plain;
    const key = JSON.stringify([conditions, output]);
    let resolver = this.#variants.get(key);
    if (!resolver) {
      const options = { ...this.#options, ...conditions, ...(output && { alias: aliasesFor(output) }) };
      this.#variants.set(key, (resolver = this.#plain.cloneWithOptions(options)));
    }
    return resolver;
  }
}

export function aliasesFor({ directory, sources }: Output): Record<string, string[]> {
  return Object.fromEntries(
    OUTPUT_EXTENSIONS.map((extension) => [
      `${directory}/*${extension}`,
      sources.flatMap((source) => sourceNames(`${source}/*${extension}`)),
    ]),
  );
}

function readsTsconfig(disk: Disk, resolver: ResolverFactory, configFile: string): boolean {
  try {
    // It accepts a few forms of `extends` that TypeScript does not, and so may read more files than we did.
    for (const path of resolver.findTsconfigSync(configFile)?.tsconfigFilePaths ?? [])
      disk.text(withSlashes(path));
    return true;
  } catch {
    // The tsconfig is absent or broken, which would fail every request.
    return false;
  }
}
