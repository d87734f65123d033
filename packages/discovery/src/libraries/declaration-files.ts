// The declaration files of installed packages. One is parsed only if a name that is being looked for may be in it.
import { readFileSync } from 'node:fs';
import { isBuiltin } from 'node:module';
import { dirname } from 'node:path';
import type { ResolverFactory } from 'oxc-resolver';
import { joinPath, relativePath, withSlashes } from '#model';
import type { Disk } from '../input/disk.js';
import { decodeText } from '../input/text-file.js';
import type { LibrarySource } from '../link/library-source.js';
import { Unit } from '../link/unit.js';
import type { ModuleFormat } from '../project/module-format.js';
import { Packages, splitSpecifier } from '../project/packages.js';
import { createResolver } from '../project/resolver-library.js';
import type { FileScan } from '../scan/file-scan.js';

const REFERENCE = /^\/\/\/\s*<reference\s+path=["']([^"']+)/gm;

export class DeclarationFiles implements LibrarySource {
  readonly #disk: Disk;
  readonly #packages: Packages;
  readonly #scan: (path: string, text: string) => FileScan;
  /** A package that declares itself twice is read in one format throughout, so that each of its types has one identity. */
  readonly #formats: readonly ModuleFormat[];
  readonly #resolvers = new Map<ModuleFormat, ResolverFactory>();
  readonly #paths = new Map<string, string | undefined>();
  readonly #texts = new Map<string, string>();
  readonly #units = new Map<string, Unit | undefined>();
  /** For a module that is a `declare module` block, the further files that may have blocks of it. */
  readonly #siblings = new Map<Unit, readonly string[]>();

  /** The index watches what is read through `disk`. */
  constructor(disk: Disk, format: ModuleFormat, scan: (path: string, text: string) => FileScan) {
    this.#disk = disk;
    this.#packages = new Packages(disk);
    this.#formats = format === 'import' ? ['import', 'require'] : ['require', 'import'];
    this.#scan = scan;
  }

  *modules(from: Unit, specifier: string): Iterable<Unit> {
    let first: string | undefined;
    for (const format of this.#formats) {
      const path = this.#resolve(from, specifier, format);
      const module = path !== undefined && path !== first && this.#moduleAt(path, specifier);
      first ??= path;
      if (module) yield module;
    }
  }

  *alsoExporting(module: Unit, name: string): Iterable<Unit> {
    const word = name.replaceAll('$', '\\$');
    const declares = new RegExp(
      `\\b(?:class|interface|type|enum|namespace|function|const|let|var|import|as)\\s+${word}(?![\\w$])|\\bexport\\s*(?:type\\s*)?\\{[^}]*(?<![\\w$])${word}(?![\\w$])`,
    );
    const mayHave = (path: string): boolean =>
      this.#peek(path).includes(name) && declares.test(this.#peek(path));
    const starred = (module.scan.stars ?? []).flatMap((index) => {
      const specifier = module.context.specifiers[index]!;
      const path = this.#resolve(module, specifier, this.#formats[0]!);
      return path === undefined ? [] : [{ path, specifier }];
    });
    const passesOn = (path: string): boolean =>
      !mayHave(path) &&
      /\bexport\s*(?:type\s*)?\*\s*from|\bexport\s*=|<reference\s+path/.test(this.#peek(path));
    for (const test of [mayHave, passesOn]) {
      for (const { path, specifier } of starred) {
        const found = test(path) && this.#moduleAt(path, specifier);
        if (found) yield found;
      }
    }
    const own = module.module === undefined ? undefined : module.context.specifiers[module.module];
    for (const path of this.#siblings.get(module)?.filter(mayHave) ?? [])
      yield* this.#blocksOf(path, own!).filter((block) => block !== module);
  }

  #resolve(from: Unit, specifier: string, format: ModuleFormat): string | undefined {
    const { root } = this.#disk;
    const path = joinPath(root, from.file);
    // All the files of one of the project's packages find the same packages.
    const { pathInPackage } = from.context;
    const directory = from.library
      ? dirname(path)
      : path.endsWith(`/${pathInPackage}`)
        ? path.slice(0, -pathInPackage.length - 1)
        : root;
    const key = `${directory}\n${specifier}\n${format}`;
    if (!this.#paths.has(key)) {
      // An archive's types may be installed only beside the app.
      const isPackage = !specifier.startsWith('.') && directory !== root;
      this.#paths.set(
        key,
        this.#find(directory, specifier, format) ??
          (isPackage ? this.#find(root, specifier, format) : undefined),
      );
    }
    return this.#paths.get(key);
  }

  #find(directory: string, specifier: string, format: ModuleFormat): string | undefined {
    const packages = this.#packages;
    if (specifier.startsWith('node:') || isBuiltin(specifier)) {
      const home =
        packages.findInstalled(this.#disk.root, '@types/node') ??
        packages.findInstalled(directory, '@types/node');
      return home && joinPath(home.real, `${specifier.replace(/^node:/, '')}.d.ts`);
    }
    // The resolver does not say where it looked, so the index watches the packages that it may have found.
    const { name } = splitSpecifier(specifier) ?? {};
    for (const each of name === undefined ? [] : [name, `@types/${name.replace(/^@(.*)\//, '$1__')}`]) {
      const home = packages.findInstalled(directory, each);
      if (home) packages.manifest(home.real);
    }
    let resolver = this.#resolvers.get(format);
    if (!resolver)
      this.#resolvers.set(
        format,
        (resolver = createResolver({ conditionNames: ['types', 'node', format], nodePath: false })),
      );
    const { path } = resolver.resolveDtsSync(joinPath(directory, 'index.ts'), specifier);
    return path !== undefined && /\.[cm]?tsx?$/.test(path) ? withSlashes(path) : undefined;
  }

  /** The file itself or, if it is no module, its `declare module` block of that name. */
  #moduleAt(path: string, specifier: string): Unit | undefined {
    const unit = this.#unitAt(path);
    if (!unit || specifier.startsWith('.')) return unit;
    const known = this.#blocksOf(path, specifier)[0];
    const isModule = unit.scan.stars ?? unit.scan.assigned ?? /^export\b/m.test(this.#peek(path));
    if (isModule || (known && this.#siblings.has(known))) return isModule ? unit : known;
    const files = [
      path,
      ...[...this.#peek(path).matchAll(REFERENCE)].map(([, target]) => joinPath(dirname(path), target!)),
    ];
    const declaring = known
      ? path
      : files.find(
          (each) => this.#peek(each).includes(specifier) && this.#blocksOf(each, specifier).length > 0,
        );
    const block = declaring === undefined ? undefined : this.#blocksOf(declaring, specifier)[0];
    if (block) this.#siblings.set(block, files);
    return block ?? unit;
  }

  #blocksOf(path: string, specifier: string): Unit[] {
    return (
      this.#unitAt(path)?.blocks.filter(
        ({ module, context }) => context.specifiers[module ?? -1] === specifier,
      ) ?? []
    );
  }

  #unitAt(path: string): Unit | undefined {
    if (this.#units.has(path)) return this.#units.get(path);
    const text = this.#disk.text(path);
    let unit: Unit | undefined;
    if (text !== undefined) {
      this.#texts.set(path, text);
      const scan = this.#scan(path, text);
      const context = {
        ...this.#placeOf(path),
        isSource: false,
        keepsImports: false,
        emitsMetadata: false,
        specifiers: scan.specifiers,
        resolutions: [],
      };
      unit = new Unit(relativePath(this.#disk.root, path), scan, context, { library: true });
    }
    this.#units.set(path, unit);
    return unit;
  }

  /** The types of `pg` are those of `@types/pg`, and each of Node's modules counts as a package. */
  #placeOf(path: string): { package: string; pathInPackage: string } {
    const installed = /.*\/node_modules\/((?:@[^/]+\/)?[^/]+)/.exec(path);
    const { name, directory } = installed
      ? { name: installed[1]!, directory: installed[0] }
      : this.#packages.ownerOf(dirname(path));
    const pathInPackage = relativePath(directory, path);
    if (name === '@types/node') return { package: pathInPackage.replace(/\.d\.ts$/, ''), pathInPackage: '' };
    return { package: name.replace(/^@types\/(.+)__/, '@$1/').replace(/^@types\//, ''), pathInPackage };
  }

  /** A file's text, for a look that the index need not watch: a package changes as a whole, with its package.json. */
  #peek(path: string): string {
    let text = this.#texts.get(path);
    if (text === undefined) {
      try {
        text = decodeText(readFileSync(path));
      } catch {
        text = '';
      }
      this.#texts.set(path, text);
    }
    return text;
  }
}
