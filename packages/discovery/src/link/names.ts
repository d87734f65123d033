// Follows a name through imports, re-exports, namespaces and constants to what declares it.
import { Annotations, SINTER, Types, type TypeId } from '#model';
import { MAX_NESTING } from '../limits.js';
import type { NamePath, ObjectSyntax, ScannedImport, ValueSyntax } from '../scan/file-scan.js';
import type { LibrarySource } from './library-source.js';
import { missing, OPAQUE, unscannable, type PackageTarget, type Site, type Target } from './target.js';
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

  readonly #libraries: LibrarySource;
  /** Set while a `typeof` is being resolved. */
  #isQuery = false;

  constructor(units: Units, libraries: LibrarySource) {
    this.units = units;
    this.#libraries = libraries;
  }

  /** The id of a declaration. What a block adds to a module belongs to that module. */
  idOf(unit: Unit, name: string): TypeId {
    const home =
      unit.library || unit.module === undefined ? undefined : unit.context.resolutions[unit.module];
    return (typeof home === 'string' ? this.units.consult(home) : unit).idOf(name);
  }

  /** The value in `typeof path`. A constant is another name for a value only if it keeps the type of that value. */
  resolveQuery(site: Site, path: NamePath): Target {
    this.#isQuery = true;
    try {
      return this.resolve(site, path, 'value');
    } finally {
      this.#isQuery = false;
    }
  }

  /** What a package's declarations say that its export is. Undefined if they have no such thing, or there are none. */
  inLibrary({ package: name, path, route }: PackageTarget, meaning: 'type' | 'value'): Target | undefined {
    if (!route || name === SINTER) return undefined;
    // A default import of a CommonJS package is the package itself.
    const paths = path[0] === 'default' && path.length > 1 ? [path, path.slice(1)] : [path];
    for (const unit of this.#libraries.modules(...route)) {
      for (const each of paths) {
        const found = this.#follow(
          { kind: 'module', unit },
          each.length === 0 ? ['default'] : each,
          0,
          meaning,
          undefined,
        );
        if (found.kind === 'opaque' ? found.unit : !['missing', 'module', 'package'].includes(found.kind))
          return found;
      }
    }
    return undefined;
  }

  resolve(site: Site, path: NamePath, meaning: Meaning, trail?: Trail): Target {
    const first = path.length === 1 ? meaning : containerOf(meaning);
    return this.#follow(this.#lookUp(site, path[0]!, first, trail), path, 1, meaning, trail);
  }

  #follow(start: Target, path: NamePath, from: number, meaning: Meaning, trail: Trail | undefined): Target {
    let target = start;
    for (let index = from; index < path.length; index++)
      target = this.#member(
        target,
        path[index]!,
        index === path.length - 1 ? meaning : containerOf(meaning),
        trail,
      );
    return target;
  }

  /** The target of an expression that is a name; any other expression stands for itself. */
  resolveValue(site: Site, value: ValueSyntax, name?: string, trail?: Trail): Target {
    if (typeof value !== 'object' || value === null || value.is !== undefined)
      return { kind: 'value', site, value, name };
    const target = this.resolve(site, value.path, 'value', trail);
    const isClass = target.kind === 'type' || target.kind === 'package' || target.kind === 'global';
    return value.typeArgs && isClass ? { ...target, instantiated: [site, value.typeArgs] } : target;
  }

  #lookUp(
    { unit, namespace, values }: Site,
    name: string,
    meaning: Meaning,
    trail: Trail | undefined,
  ): Target {
    const bound = meaning === 'value' ? values?.get(name) : undefined;
    if (bound) {
      const next = this.#extend(trail, unit, `local ${trail?.length} ${name}`);
      return next ? this.resolveValue(...bound, undefined, next) : OPAQUE;
    }
    for (let outer = namespace; outer; outer = namespaceOf(outer)) {
      const found = this.#declared(unit, `${outer}.${name}`, meaning, trail);
      if (found) return found;
    }
    return (
      this.#local(unit, name, meaning, trail) ??
      this.#aroundBlock(unit, name, meaning, trail) ?? { kind: 'global', name }
    );
  }

  /** A block sees the names of its file, and the exports of the module that it adds to. */
  #aroundBlock(block: Unit, name: string, meaning: Meaning, trail: Trail | undefined): Target | undefined {
    const inFile = block.outer && this.#local(block.outer, name, meaning, trail);
    if (inFile || block.module === undefined) return inFile;
    const found = this.#imported(block, [name, block.module, name], meaning, trail);
    const exists =
      found.kind === 'package'
        ? this.inLibrary(found, meaning === 'value' ? meaning : 'type')
        : found.kind !== 'missing';
    return exists ? found : undefined;
  }

  #local(unit: Unit, name: string, meaning: Meaning, trail: Trail | undefined): Target | undefined {
    const declared = this.#declared(unit, name, meaning, trail);
    if (declared) return declared;
    const imported = unit.importOf(name);
    return imported && this.#imported(unit, imported, meaning, trail);
  }

  #declared(unit: Unit, name: string, meaning: Meaning, trail: Trail | undefined): Target | undefined {
    const type = unit.types.get(name);
    if (
      type &&
      (meaning === 'type' || (meaning === 'value' && (type.kind === 'class' || type.kind === 'enum')))
    ) {
      if (!unit.outer || unit.library) return { kind: 'type', unit, type };
      // What the project declares in a block is known from outside by its global name, or through its module.
      if (unit.module === undefined) return { kind: 'global', name };
      const [first, ...members] = name.split('.');
      const start = this.#imported(
        unit,
        [name, unit.module, first!],
        members.length > 0 ? containerOf(meaning) : meaning,
        trail,
      );
      return this.#follow(start, members, 0, meaning, trail);
    }
    const constant = meaning === 'value' ? unit.values.get(name) : undefined;
    const alias = unit.aliases?.get(name);
    if ((constant?.value !== undefined && !(this.#isQuery && constant.retyped)) || alias) {
      const next = this.#extend(trail, unit, name);
      if (!next) return circular(unit, name);
      const namespace = constant?.namespace ?? namespaceOf(name);
      // In `namespace A { export { B } }`, B is declared outside.
      const isOuter = alias?.length === 1 && name.endsWith(`.${alias[0]}`);
      const site = { unit, namespace: isOuter ? namespaceOf(namespace) : namespace };
      return alias
        ? this.resolve(site, alias, meaning, next)
        : this.resolveValue(site, constant!.value!, name, next);
    }
    if (meaning !== 'type' && unit.hasNamespace(name)) return { kind: 'namespace', unit, name };
    return constant && { kind: 'opaque', id: unit.idOf(name), unit, name };
  }

  #imported(
    unit: Unit,
    [, index, imported]: ScannedImport,
    meaning: Meaning,
    trail: Trail | undefined,
  ): Target {
    const specifier = unit.context.specifiers[index]!;
    const path = imported === '*' ? [] : [imported];
    if (unit.library) {
      const [from] = specifier === SINTER ? [] : this.#libraries.modules(unit, specifier);
      if (from) return this.#importedFrom(from, imported, meaning, trail);
      const name = /^(?:node:)?((?:@[^/]+\/)?\w[^/]*)/.exec(specifier)?.[1];
      return name === undefined
        ? missing(`'${specifier}' has no declarations.`, false)
        : { kind: 'package', package: name, path };
    }
    const resolution = unit.context.resolutions[index]!;
    if (typeof resolution === 'string')
      return this.#importedFrom(this.units.consult(resolution), imported, meaning, trail);
    if ('package' in resolution)
      return { kind: 'package', package: resolution.package, path, route: [unit, specifier] };
    const inProject = resolution.missing === 'file';
    const fix = inProject
      ? 'Correct the path, or create the file.'
      : 'Install the package, or correct its name.';
    return missing(`${unit.file} imports '${specifier}', which cannot be resolved. ${fix}`, inProject);
  }

  #importedFrom(from: Unit, imported: string, meaning: Meaning, trail: Trail | undefined): Target {
    if (imported !== '*') return this.#exported(from, imported, meaning, trail);
    // After `import X = require('./x')`, X is what that file assigns with `export =`.
    const isAssigned = meaning === 'type' || (meaning === 'value' && from.scan.assigned);
    return isAssigned ? this.#exported(from, 'default', meaning, trail) : { kind: 'module', unit: from };
  }

  #exported(unit: Unit, name: string, meaning: Meaning, trail: Trail | undefined): Target {
    if (unit.scan.failure) return unscannable(unit);
    const next = this.#extend(trail, unit, `export ${name}`);
    if (!next) return circular(unit, name);
    const local = unit.exports.get(name);
    if (local !== undefined) {
      const found = this.#local(unit, local, meaning, next);
      if (found) return found;
      if (!unit.types.has(local) && !unit.values.has(local) && !unit.hasNamespace(local))
        return { kind: 'global', name: local };
      return meaning === 'value'
        ? OPAQUE
        : missing(`${name} in ${unit.file} is a value, not a type. Declare a type, and use that.`);
    }
    if (unit.scan.assigned) {
      const holder = this.#local(unit, unit.exports.get('default')!, containerOf(meaning), next);
      const member = holder && this.#member(holder, name, meaning, next);
      if (member && member.kind !== 'missing' && member !== OPAQUE) return member;
    }
    if (unit.library) return this.#exportedBesides(unit, name, meaning, next);
    const starred =
      unit.scan.stars && name !== 'default'
        ? this.#starred(unit, name, meaning, next)
        : notExported(unit, name);
    if (starred.kind !== 'missing' || meaning !== 'type') return starred;
    const block = this.units.augmentationsOf(unit).find(({ types }) => types.has(name));
    return block
      ? (this.units.consult(block.file), { kind: 'type', unit: block, type: block.types.get(name)! })
      : starred;
  }

  #exportedBesides(unit: Unit, name: string, meaning: Meaning, trail: Trail): Target {
    if (name === 'default') return meaning === 'type' ? notExported(unit, name) : { kind: 'module', unit };
    for (const other of this.#libraries.alsoExporting(unit, name)) {
      const found = this.#exported(other, name, meaning, trail);
      if (found.kind !== 'missing') return found;
    }
    return notExported(unit, name);
  }

  #starred(barrel: Unit, name: string, meaning: Meaning, trail: Trail): Target {
    const stars = this.units.starExports(barrel);
    let failure: Target | undefined;
    for (const { file } of stars.files.get(name) ?? []) {
      // A file behind a barrel may re-export a name from that barrel, so the first is not always the one.
      const found = this.#exported(this.units.consult(file), name, meaning, trail);
      if (found.kind !== 'missing') return found;
      failure ??= found;
    }
    if (failure) return failure;
    const offers = stars.packages.map((each) => ({ ...each, path: [name] }));
    const declaring =
      offers.length > 1 &&
      !SINTER_EXPORTS.has(name) &&
      offers.find((each) => this.inLibrary(each, 'type') ?? this.inLibrary(each, 'value'));
    return declaring || fromStarredPackage(barrel, name, stars);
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
        const type = target.unit.types.get(outer);
        if (type?.kind === 'enum' && target.unit.values.has(`${outer}.${key}`))
          return { kind: 'member', unit: target.unit, type, name: key };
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
        if (value.is === 'call' && name !== undefined && this.#isQuery)
          return { kind: 'opaque', id: site.unit.idOf(inner) };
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

function containerOf(meaning: Meaning): Meaning {
  return meaning === 'value' ? 'value' : 'namespace';
}

/** Without declarations, a name can only be traced to a package if there is no other that it could come from. */
function fromStarredPackage(barrel: Unit, name: string, { packages, obstacle }: StarExports): Target {
  const others = [...new Set(packages.map((each) => each.package))].filter((each) => each !== SINTER);
  const isSinters =
    packages.some((each) => each.package === SINTER) && (others.length === 0 || SINTER_EXPORTS.has(name));
  if (isSinters && (obstacle === undefined || SINTER_EXPORTS.has(name)))
    return { kind: 'package', package: SINTER, path: [name] };
  if (obstacle !== undefined)
    return missing(`${name} is not found in ${barrel.file}, because ${obstacle}. Fix that first.`);
  if (others.length === 1) return { ...packages.find((each) => each.package !== SINTER)!, path: [name] };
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
