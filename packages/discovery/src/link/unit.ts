import { typeId, type TypeId } from '#model';
import type { FileContext, Resolution } from '../resolve/file-context.js';
import type { FileScan, NamePath, ScannedImport, ScannedType, ScannedValue } from '../scan/file-scan.js';

/** Where a unit stands that is not simply a file of the project. */
export interface Surroundings {
  /** It is part of an installed package's declarations, whose imports are resolved only when they are followed. */
  readonly library?: boolean;
  /** For a `declare global` or `declare module` block: its file, and the index of the module's specifier. */
  readonly outer?: Unit;
  readonly module?: number | undefined;
}

/** A scanned file in its project, with its names ready to be looked up. */
export class Unit {
  readonly file: string;
  readonly scan: FileScan;
  readonly context: FileContext;
  readonly imports = new Map<string, ScannedImport>();
  /** From the exported name to the local one. */
  readonly exports = new Map<string, string>();
  readonly types = new Map<string, ScannedType>();
  readonly values = new Map<string, ScannedValue>();
  readonly aliases: ReadonlyMap<string, NamePath> | undefined;
  readonly library: boolean;
  readonly outer: Unit | undefined;
  readonly module: number | undefined;
  #blocks: Unit[] | undefined;
  readonly #namespaces: ReadonlySet<string> | undefined;

  constructor(
    file: string,
    scan: FileScan,
    context: FileContext,
    { library = false, outer, module }: Surroundings = {},
  ) {
    this.library = library;
    this.outer = outer;
    this.module = module;
    this.file = file;
    this.scan = scan;
    this.context = context;
    for (const each of scan.imports ?? []) this.imports.set(each[0], each);
    for (const [exported, local] of scan.exports ?? []) this.exports.set(exported, local);
    const namespaces: string[] = [];
    for (const type of scan.types ?? []) {
      this.types.set(type.name, type);
      addNamespaces(type.name, namespaces);
    }
    for (const value of scan.values ?? []) {
      this.values.set(value.name, value);
      addNamespaces(value.name, namespaces);
    }
    for (const [name] of scan.aliases ?? []) addNamespaces(name, namespaces);
    this.aliases = scan.aliases && new Map(scan.aliases);
    this.#namespaces = namespaces.length > 0 ? new Set(namespaces) : undefined;
  }

  idOf(name: string): TypeId {
    const { package: owner, pathInPackage } = this.context;
    if (!this.library) return typeId(owner, pathInPackage, name);
    // A package's type goes by its own name. Its namespace, and the suffix that a bundler gave it, count as its place.
    const [, namespace = '', own, suffix = ''] = /^(?:(.*)\.)?(.+?)(\$\d+)?$/.exec(name)!;
    return typeId(owner, `/${pathInPackage}${namespace && `/${namespace}`}${suffix}`, own!);
  }

  get blocks(): readonly Unit[] {
    const { file, scan, context, library } = this;
    return (this.#blocks ??= (scan.blocks ?? []).map(
      ({ module, scan: inner }) => new Unit(file, inner, context, { library, outer: this, module }),
    ));
  }

  importOf(name: string): ScannedImport | undefined {
    // A package's signatures are read on demand, and may add imports.
    return (
      this.imports.get(name) ??
      (name.startsWith('import(') ? this.scan.imports?.find(([local]) => local === name) : undefined)
    );
  }

  /** The name under which a value is exported: undefined if that is its own, and `false` if it has none. */
  exportedAs(name: string): string | false | undefined {
    let found: string | false = false;
    for (const [exported, local, typeOnly] of this.scan.exports ?? []) {
      if (local !== name || typeOnly) continue;
      if (exported === name) return undefined;
      found ||= exported;
    }
    return found;
  }

  hasNamespace(name: string): boolean {
    return this.#namespaces?.has(name) ?? false;
  }

  /** Where its `export *` statements lead. */
  get stars(): Resolution[] {
    return (this.scan.stars ?? []).map((index) => this.context.resolutions[index]!);
  }
}

export function namespaceOf(name: string): string {
  return name.slice(0, Math.max(name.lastIndexOf('.'), 0));
}

/** Where the names in a type's declaration are looked up. */
export function siteOf(unit: Unit, { name, namespace }: ScannedType): { unit: Unit; namespace: string } {
  return { unit, namespace: namespace ?? namespaceOf(name) };
}

function addNamespaces(name: string, namespaces: string[]): void {
  for (let outer = namespaceOf(name); outer; outer = namespaceOf(outer)) namespaces.push(outer);
}
