import {
  FRAMEWORK_NAMES,
  SINTER,
  type FrameworkName,
  type NamedType,
  type SourceModule,
  type TypeId,
} from '#model';
import type { Links } from '../cache/snapshot.js';
import { flag, nonEmpty } from '../scan/file-scan.js';
import { linkAnnotationDeclarations } from './annotation-declarations.js';
import { AnnotationLinker } from './annotations.js';
import { linkDeclaration, linkOutline } from './declarations.js';
import { FileLinker } from './file-linker.js';
import type { LibrarySource, LibraryUse } from './library-source.js';
import { Names } from './names.js';
import { runtimeImports } from './runtime-imports.js';
import { builtInName } from './target.js';
import type { Unit } from './unit.js';
import { Units, type Files } from './units.js';
import { linkKeyUses, linkLookups, linkValueUses } from './uses.js';

/** Links files one at a time. A file's result depends only on the files that it lists, never on the order. */
export class Linker {
  readonly #units: Units;
  readonly #names: Names;
  readonly #annotations: AnnotationLinker;

  readonly #detailed: boolean;

  constructor(files: Files, libraries: LibrarySource, detailed: boolean) {
    this.#detailed = detailed;
    this.#units = new Units(files);
    this.#names = new Names(this.#units, libraries);
    this.#annotations = new AnnotationLinker(this.#names);
  }

  link(unit: Unit): Links {
    const consulted = this.#units.startFile();
    const module = linkModule(new FileLinker(unit, this.#names, this.#annotations, this.#detailed));
    const loads = runtimeImports(this.#names, unit);
    return {
      // JSON drops the keys that are undefined, and makes a cold boot's result that of a warm one.
      module: module ? JSON.stringify(module) : '',
      needs: [...consulted],
      stars: unit.stars.filter((target) => typeof target === 'string'),
      loads,
      uses: this.#units.takeUses(),
    };
  }

  /** A package's declaration that linking has come upon, and the further ones that it needs. */
  linkLibraryType(id: TypeId): [NamedType, LibraryUse[]] {
    const { unit, type } = this.#units.libraryTypes.get(id)!;
    const declaration = linkOutline(new FileLinker(unit, this.#names, this.#annotations, false), type, id);
    return [declaration, this.#units.takeUses()];
  }
}

function linkModule(linker: FileLinker): SourceModule | undefined {
  const { unit, problems } = linker;
  const { file, scan } = unit;
  const { isSource } = unit.context;
  if (scan.failure) problems.push({ ...scan.failure, file });
  const types = scan.types?.flatMap((type) => linkDeclaration(linker, type));
  const augments = scan.blocks && nonEmpty(unit.blocks.flatMap((block) => linkBlock(linker.forUnit(block))));
  const annotations = nonEmpty(linkAnnotationDeclarations(linker));
  // Leaving a file out of discovery leaves out what it looks up, and what is wrong with it.
  const lookups = isSource ? nonEmpty(linkLookups(linker)) : undefined;
  const valueUses = isSource ? nonEmpty(linkValueUses(linker)) : undefined;
  const keyUses = isSource ? nonEmpty(linkKeyUses(linker)) : undefined;
  const reported = isSource ? nonEmpty(problems) : undefined;
  const framework = isSource ? frameworkImportedBy(unit) : undefined;
  const boots = flag(framework !== undefined || callsCreateContainer(linker));
  const { topLevelAwait, wiring, declaredKeys } = scan;
  const importsOnDemand = nonEmpty(
    scan.onDemand
      ?.map((index) => (index === null ? '*' : unit.context.resolutions[index]))
      .filter((each) => typeof each === 'string'),
  );
  if (!(
    types ??
    augments ??
    importsOnDemand ??
    annotations ??
    lookups ??
    valueUses ??
    declaredKeys ??
    reported ??
    boots ??
    topLevelAwait ??
    wiring
  ))
    return undefined;
  return {
    file,
    types,
    augments,
    annotations,
    lookups,
    valueUses,
    keyUses,
    declaredKeys,
    topLevelAwait,
    importsOnDemand,
    boots,
    framework,
    wiring,
    referencedOnly: flag(!isSource),
    omission: unit.context.omission,
    problems: reported,
  };
}

function frameworkImportedBy({ scan }: Unit): FrameworkName | undefined {
  return FRAMEWORK_NAMES.find((name) =>
    scan.imports?.some(([, index]) => scan.specifiers[index] === `${SINTER}/${name}`),
  );
}

/** The supertypes that a block adds. */
function linkBlock(linker: FileLinker): NamedType[] {
  const { unit, types } = linker;
  return (unit.scan.types ?? []).flatMap((type) => {
    // Another file may name such a type though it has no supertypes.
    const isNew = unit.module !== undefined && typeof unit.context.resolutions[unit.module] === 'string';
    if (!isNew && (type.interfaces ?? type.superclass ?? type.parts) === undefined) return [];
    const { id, invalid } = types.link({ unit, namespace: '' }, { path: type.name.split('.') }).type;
    const { file } = unit;
    return invalid === undefined
      ? { ...linkOutline(linker, type, id), file, line: type.line, shape: { open: true as const } }
      : [];
  });
}

function callsCreateContainer({ unit, names }: FileLinker): boolean {
  names.units.startExpression();
  return (unit.scan.bootCalls ?? []).some(
    (path) => builtInName(names.resolve({ unit, namespace: '' }, path, 'value')) === 'createContainer',
  );
}
