// Follows a name through imports, re-exports, namespaces and constants to what declares it.
import { Annotations, Types } from '#model';
import { MAX_NESTING } from '../limits.js';
import { SINTER } from '#model';
import type { NamePath, ObjectSyntax, ScannedImport, ValueSyntax } from '../scan/file-scan.js';
import { missing, OPAQUE, unscannable, type Site, type Target } from './target.js';
import { namespaceOf, type Unit } from './unit.js';
import type { StarExports, Units } from './units.js';

/** TypeScript keeps types, values and namespaces apart: one name can be all three. */
export type Meaning = 'type' | 'value' | 'namespace';

/** The re-exports and constants being followed, to tell when one leads back to itself. */
interface Trail {
  readonly unit: Unit;
  readonly name: string;
  readonly length: number;
  readonly previous: Trail | undefined;
}

const SINTER_EXPORTS = new Set([
  ...Object.keys(Annotations),
  ...Object.keys(Types),
  'Qualified',
  'qualifier',
  'interceptorBinding',
  'stereotype',
  'scope',
  'createContainer',
]);

export class Names {
  readonly units: Units;

  constructor(units: Units) {
    this.units = units;
  }

  resolve(site: Site, path: NamePath, meaning: Meaning, trail?: Trail): Target {
    const last = path.length - 1;
    const container = meaning === 'value' ? 'value' : 'namespace';
    let target = this.#lookUp(site, path[0]!, last === 0 ? meaning : container, trail);
    for (let index = 1; index <= last; index++) {
      target = this.#member(target, path[index]!, index === last ? meaning : container, trail);
    }
    return target;
  }

  /** The target of an expression that is a name; any other expression stands for itself. */
  resolveValue(site: Site, value: ValueSyntax, name?: string, trail?: Trail): Target {
    return typeof value === 'object' && value !== null && value.is === undefined
      ? this.resolve(site, value.path, 'value', trail)
      : { kind: 'value', site, value, name };
  }

  #lookUp({ unit, namespace }: Site, name: string, meaning: Meaning, trail: Trail | undefined): Target {
    for (let outer = namespace; outer; outer = namespaceOf(outer)) {
      const found = this.#declared(unit, `${outer}.${name}`, meaning, trail);
      if (found) return found;
    }
    return this.#local(unit, name, meaning, trail) ?? { kind: 'global', name };
  }

  #local(unit: Unit, name: string, meaning: Meaning, trail: Trail | undefined): Target | undefined {
    const declared = this.#declared(unit, name, meaning, trail);
    if (declared) return declared;
    const imported = unit.imports.get(name);
    return imported && this.#imported(unit, imported, meaning, trail);
  }

  #declared(unit: Unit, name: string, meaning: Meaning, trail: Trail | undefined): Target | undefined {
    const type = unit.types.get(name);
    if (
      type &&
      (meaning === 'type' || (meaning === 'value' && (type.kind === 'class' || type.kind === 'enum')))
    ) {
      return { kind: 'type', unit, type };
    }
    const constant = meaning === 'value' ? unit.values.get(name) : undefined;
    const alias = unit.aliases?.get(name);
    if (constant?.value !== undefined || alias) {
      const next = this.#extend(trail, unit, name);
      if (!next) return circular(unit, name);
      const site = { unit, namespace: constant?.namespace ?? namespaceOf(name) };
      return alias
        ? this.resolve(site, alias, meaning, next)
        : this.resolveValue(site, constant!.value!, name, next);
    }
    if (meaning !== 'type' && unit.hasNamespace(name)) return { kind: 'namespace', unit, name };
    return constant && { kind: 'opaque', id: unit.idOf(name) };
  }

  #imported(
    unit: Unit,
    [, index, imported]: ScannedImport,
    meaning: Meaning,
    trail: Trail | undefined,
  ): Target {
    const resolution = unit.context.resolutions[index]!;
    if (typeof resolution === 'string') {
      const from = this.units.consult(resolution);
      if (imported !== '*') return this.#exported(from, imported, meaning, trail);
      // After `import X = require('./x')`, the type X is what that file assigns with `export =`.
      return meaning === 'type'
        ? this.#exported(from, 'default', meaning, trail)
        : { kind: 'module', unit: from };
    }
    if ('package' in resolution) {
      return { kind: 'package', package: resolution.package, path: imported === '*' ? [] : [imported] };
    }
    const inProject = resolution.missing === 'file';
    const fix = inProject
      ? 'Correct the path, or create the file.'
      : 'Install the package, or correct its name.';
    return missing(
      `${unit.file} imports '${unit.context.specifiers[index]}', which cannot be resolved. ${fix}`,
      inProject,
    );
  }

  #exported(unit: Unit, name: string, meaning: Meaning, trail: Trail | undefined): Target {
    if (unit.scan.failure) return unscannable(unit);
    const next = this.#extend(trail, unit, `export ${name}`);
    if (!next) return circular(unit, name);
    const local = unit.exports.get(name);
    if (local !== undefined) {
      const found = this.#local(unit, local, meaning, next);
      if (found) return found;
      if (!unit.types.has(local) && !unit.values.has(local)) return { kind: 'global', name: local };
      return meaning === 'value'
        ? OPAQUE
        : missing(`${name} in ${unit.file} is a value, not a type. Declare a type, and use that.`);
    }
    if (!unit.scan.stars || name === 'default') return notExported(unit, name);

    const stars = this.units.starExports(unit);
    let failure: Target | undefined;
    for (const { file } of stars.files.get(name) ?? []) {
      // A file behind a barrel may re-export a name from that barrel, so the first is not always the one.
      const found = this.#exported(this.units.consult(file), name, meaning, next);
      if (found.kind !== 'missing') return found;
      failure ??= found;
    }
    return failure ?? fromStarredPackage(unit, name, stars);
  }

  #member(target: Target, key: string, meaning: Meaning, trail: Trail | undefined): Target {
    switch (target.kind) {
      case 'module':
        return this.#exported(target.unit, key, meaning, trail);
      case 'package':
        return { ...target, path: [...target.path, key] };
      case 'global':
        return { kind: 'global', name: target.name === 'globalThis' ? key : `${target.name}.${key}` };
      case 'type':
      case 'namespace': {
        const outer = target.kind === 'type' ? target.type.name : target.name;
        const found = this.#declared(target.unit, `${outer}.${key}`, meaning, trail);
        if (found || meaning === 'value') return found ?? OPAQUE;
        return missing(
          `${outer} in ${target.unit.file} has no type called ${key}. Name a class, an interface, an enum or an alias.`,
        );
      }
      case 'value': {
        const { site, value, name } = target;
        if (typeof value !== 'object' || value === null) return OPAQUE;
        const inner = `${name}.${key}`;
        const next = this.#extend(trail, site.unit, inner);
        if (!next) return circular(site.unit, inner);
        if (value.is === 'object') return this.#property(site, value, key, name && inner, next) ?? OPAQUE;
        if (value.is !== 'array' || !/^\d+$/.test(key)) return OPAQUE;
        const items = value.items.slice(0, Number(key) + 1);
        const item = items.some((each) => typeof each === 'object' && each?.is === 'spread')
          ? undefined
          : items[Number(key)];
        return item === undefined ? OPAQUE : this.resolveValue(site, item, undefined, next);
      }
      case 'opaque':
        return target.id === undefined ? target : { kind: 'opaque', id: `${target.id}.${key}` };
      default:
        return target;
    }
  }

  /** `undefined` if the object certainly has no such property. */
  #property(
    site: Site,
    object: ObjectSyntax,
    key: string,
    name: string | undefined,
    trail: Trail,
  ): Target | undefined {
    for (const [entryKey, value] of object.entries.toReversed()) {
      if (entryKey === key) return this.resolveValue(site, value, name, trail);
      if (entryKey !== null) continue;
      const spread = this.resolveValue(site, value, undefined, trail);
      if (spread.kind !== 'value' || typeof spread.value !== 'object' || spread.value?.is !== 'object')
        return OPAQUE;
      const inner = `${spread.name}.${key}`;
      const next = this.#extend(trail, spread.site.unit, inner);
      const found = next
        ? this.#property(spread.site, spread.value, key, spread.name && inner, next)
        : OPAQUE;
      if (found) return found;
    }
    return undefined;
  }

  /** `undefined` if the trail has been here before, or is too long. */
  #extend(trail: Trail | undefined, unit: Unit, name: string): Trail | undefined {
    for (let step = trail; step; step = step.previous)
      if (step.unit === unit && step.name === name) return undefined;
    const length = (trail?.length ?? 0) + 1;
    return length <= MAX_NESTING && this.units.spend() ? { unit, name, length, previous: trail } : undefined;
  }
}

/** Packages are not read, so a name can only be traced to one if there is no other that it could come from. */
function fromStarredPackage(barrel: Unit, name: string, { packages, obstacle }: StarExports): Target {
  const others = packages.filter((each) => each !== SINTER);
  const isSinters = others.length < packages.length && (others.length === 0 || SINTER_EXPORTS.has(name));
  if (isSinters && (obstacle === undefined || SINTER_EXPORTS.has(name)))
    return { kind: 'package', package: SINTER, path: [name] };
  if (obstacle !== undefined)
    return missing(`${name} is not found in ${barrel.file}, because ${obstacle}. Fix that first.`);
  if (others.length === 1) return { kind: 'package', package: others[0]!, path: [name] };
  if (others.length === 0) return notExported(barrel, name);
  return missing(
    `${barrel.file} may have ${name} from any of ${others.join(', ')}. Re-export it by name, or import it from its package.`,
    false,
  );
}

function notExported({ file }: Unit, name: string): Target {
  return missing(`${file} does not export ${name}. Export it, or correct the import.`);
}

function circular({ file }: Unit, name: string): Target {
  return missing(
    `${name} in ${file} refers to itself, or passes through more than ${MAX_NESTING} re-exports and constants. Import it from the file that declares it.`,
  );
}
