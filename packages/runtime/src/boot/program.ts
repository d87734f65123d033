// What the boot can see of the program that asked for it.
import { existsSync, realpathSync } from 'node:fs';
import { currentRunner, originOf, type CallStack } from '#api';
import type { Discovery, Layout } from '#discovery';
import type { SourceModule, TypeId } from '#model';
import type { Findings } from '#resolution';
import type { ContainerOptions } from '../configuration/configuration.js';
import { startOf } from '../configuration/configure.js';
import type { ClassLoader } from '../loading/class-loader.js';
import type { Translator } from '../loading/translator.js';

/** Taken before the boot's first await, while the caller is still on the stack. */
export interface Program {
  readonly caller: CallStack;
  readonly imported: readonly Function[];
}

/** What relating the program to the project takes from the model. */
export interface ModuleFacts {
  readonly files: readonly string[];
  /** The files that have a top-level `await`. */
  readonly awaiting: readonly string[];
  /** The files that call `createContainer`. */
  readonly boots: readonly string[];
}

export function factsOf(modules: readonly SourceModule[]): ModuleFacts {
  const fileOf = ({ file }: SourceModule): string => file;
  return {
    files: modules.map(fileOf),
    awaiting: modules.filter(({ topLevelAwait }) => topLevelAwait).map(fileOf),
    boots: modules.filter(({ boots }) => boots).map(fileOf),
  };
}

const TYPESCRIPT = /\.[cm]?tsx?$/;

function entryScript(): string[] {
  const [, entry] = process.argv;
  if (entry === undefined) return [];
  const path = [entry, `${entry}.js`].find((each) => existsSync(each));
  return path === undefined ? [] : [realpathSync(path)];
}

/** Whether the program runs the project's source, as under tsx or vitest, or its build. */
export function whatRuns(
  layout: Layout,
  { files }: ModuleFacts,
  program: Program,
  options: ContainerOptions,
): 'source' | 'output' {
  const callers = program.caller.frames.map(({ path }) => path);
  const origins = program.imported
    .slice(-20)
    .flatMap((type) => originOf(type)!.frames.map(({ path }) => path));
  for (const path of [
    ...callers,
    ...origins,
    ...(options.root === undefined ? [] : [startOf(options.root)]),
    ...entryScript(),
  ]) {
    const place = layout.locate(path);
    // A test that runs from source may still boot the build, so only the app's own files count.
    if (place && !layout.archiveOf?.(place.file) && files.includes(place.file)) return place.kind;
  }
  if (currentRunner()) return 'source';
  if (options.importModule && callers.some((path) => TYPESCRIPT.test(path))) return 'source';
  const runsTypeScript = callers.some((path) => TYPESCRIPT.test(path) && layout.locate(path));
  const built = files.some((file) => !layout.archiveOf?.(file) && existsSync(layout.outputPath(file) ?? ''));
  return runsTypeScript || (!built && callers.some((path) => TYPESCRIPT.test(path))) ? 'source' : 'output';
}

/**
 * The modules that are waiting for the boot, each with the next one on its way to the `await`.
 * Importing one of them would never finish.
 */
export function findBootingModules(
  discovery: Discovery,
  facts: ModuleFacts,
  program: Program | undefined,
): Map<string, string | undefined> {
  const paths = program && [
    ...program.caller.frames.filter(({ topLevel }) => topLevel).map(({ path }) => path),
    ...entryScript(),
  ];
  const files = paths && new Set(paths.map((path) => discovery.layout.locate(path)?.file));
  // Where no program runs, any module that calls `createContainer` may be the one.
  const awaiting = facts.awaiting.filter((file) => (files ? files.has(file) : facts.boots.includes(file)));
  const booting = new Map<string, string | undefined>(
    awaiting.length > 0 ? discovery.importersOf(awaiting) : [],
  );
  for (const file of awaiting) booting.set(file, undefined);
  return booting;
}

/** The scanned classes that the program has imported. Those that no import can yield again go to the loader. */
export function adoptImportedClasses(
  program: Program,
  translator: Translator,
  loader: ClassLoader,
  findings: Findings,
): Set<TypeId> {
  const ids = new Set<TypeId>();
  for (const type of program.imported) {
    try {
      const candidates = translator.classes.candidatesByOrigin(type, originOf(type)!);
      for (const { id } of candidates) ids.add(id);
      const [only] = candidates;
      if (only && candidates.length === 1 && (only.exportedAs === false || loader.booting.has(only.file!)))
        loader.register(only.id, type);
    } catch (error) {
      findings.problem((error as { code: string }).code, (error as Error).message);
    }
  }
  return ids;
}
