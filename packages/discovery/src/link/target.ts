import { builtInId, formatLocation, SINTER, typeId, type TypeId } from '#model';
import type { NamePath, ScannedType, TypeSyntax, ValueSyntax } from '../scan/file-scan.js';
import type { Unit } from './unit.js';

/** Where a name is written. */
export interface Site {
  readonly unit: Unit;
  readonly namespace: string;
  /** Inside a mixin function: what its parameters and constants stand for. */
  readonly values?: ReadonlyMap<string, readonly [Site, ValueSyntax]>;
}

/** What a name stands for. */
export type Target =
  | TypeTarget
  /** A member of an enum, as a type. */
  | { readonly kind: 'member'; readonly unit: Unit; readonly type: ScannedType; readonly name: string }
  /** `name` is that of the constant, or of the member of one, that holds it. */
  | { readonly kind: 'value'; readonly site: Site; readonly value: ValueSyntax; readonly name?: string }
  | { readonly kind: 'namespace'; readonly unit: Unit; readonly name: string }
  | { readonly kind: 'module'; readonly unit: Unit }
  | PackageTarget
  | ({ readonly kind: 'global'; readonly name: string } & Instantiable)
  /** A value that only running the program would show. `id` is set if it is declared with a name. */
  | { readonly kind: 'opaque'; readonly id?: TypeId; readonly unit?: Unit; readonly name?: string }
  | Missing;

/** The type arguments that an instantiation expression has given a class. */
interface Instantiable {
  readonly instantiated?: readonly [Site, readonly TypeSyntax[]];
}

export interface TypeTarget extends Instantiable {
  readonly kind: 'type';
  readonly unit: Unit;
  readonly type: ScannedType;
}

export interface PackageTarget extends Instantiable {
  readonly kind: 'package';
  readonly package: string;
  readonly path: NamePath;
  /** The import that leads to it. Absent where there are no declarations to read. */
  readonly route?: readonly [from: Unit, specifier: string];
}

export interface Missing {
  readonly kind: 'missing';
  /** The cause and the fix. */
  readonly reason: string;
  /** The fault is in the project's files, not in what is installed. */
  readonly inProject: boolean;
}

export const OPAQUE: Target = { kind: 'opaque' };

export function missing(reason: string, inProject = true): Missing {
  return { kind: 'missing', reason, inProject };
}

export function unscannable({ file, scan }: Unit): Missing {
  const { message, line } = scan.failure!;
  return missing(`${formatLocation({ file, line })} cannot be scanned: ${message.replace('\n', ' ')}`);
}

/** Node's modules whose default export is also a named one. */
const DEFAULT_EXPORTS = new Map([
  ['events', 'EventEmitter'],
  ['stream', 'Stream'],
]);

export function exportName({ package: name, path }: PackageTarget): string {
  const members = path[0] === 'default' ? path.slice(1) : path;
  return members.join('.') || (DEFAULT_EXPORTS.get(name) ?? 'default');
}

export function packageExportId(target: PackageTarget): TypeId {
  const name = exportName(target);
  return target.package === SINTER ? builtInId(name) : typeId(target.package, '', name);
}

/** The name under which Sinter exports the target, if it does. */
export function builtInName(target: Target): string | undefined {
  return target.kind === 'package' && target.package === SINTER ? exportName(target) : undefined;
}
