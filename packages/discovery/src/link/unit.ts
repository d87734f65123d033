import { typeId, type TypeId } from '#model';
import type { FileContext, Resolution } from '../resolve/file-context.js';
import type { FileScan, NamePath, ScannedImport, ScannedType, ScannedValue } from '../scan/file-scan.js';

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
  readonly #namespaces: ReadonlySet<string> | undefined;

  constructor(file: string, scan: FileScan, context: FileContext) {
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
    this.aliases = scan.aliases && new Map(scan.aliases);
    this.#namespaces = namespaces.length > 0 ? new Set(namespaces) : undefined;
  }

  idOf(name: string): TypeId {
    return typeId(this.context.package, this.context.pathInPackage, name);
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

function addNamespaces(name: string, namespaces: string[]): void {
  for (let outer = namespaceOf(name); outer; outer = namespaceOf(outer)) namespaces.push(outer);
}
