import { existsSync } from 'node:fs';
import { originOf, SinterError, type CallStack } from '#api';
import type { AnnotatedType, ModuleSummary, ProjectFiles, TypeId } from '#model';
import { createVocabulary, type Findings, type Workspace } from '#resolution';
import { ClassLoader } from '../class-loader.js';
import { BundledModules } from '../modules/bundled-modules.js';
import type { ModuleSource } from '../modules/module-source.js';
import { ProjectModules, type LoadingOptions } from '../modules/project-modules.js';
import { Translator } from '../translator.js';
import { entryScript, runningPaths, type Caller } from './caller.js';
import { followRunningBuild, whatRuns } from './running-build.js';
import { explainBundle, findBundledFile, isBundle } from './unplanned-bundle.js';

/** The application as one container sees it: its types, the way to their classes, and what has been loaded of it. */
export interface Program {
  readonly workspace: Workspace;
  readonly loader: ClassLoader;
  readonly translator: Translator;
  readonly modules: ModuleSummary;
  /** The decorated classes that the program has imported by itself. */
  readonly imported: ReadonlySet<TypeId>;
  /** The modules that are waiting for the boot, each with the next one on its way to the `await`. */
  readonly booting: ReadonlyMap<string, string | undefined>;
  /** Whether the container has the class without importing its module. */
  holds(type: AnnotatedType): boolean;
}

export interface ProgramOptions extends Pick<LoadingOptions, 'importModule' | 'timeLoading'> {
  readonly cacheSize: number;
  /** The path that the `root` option stands for, if it was given. */
  readonly start?: string | undefined;
}

const NO_MODULES: ModuleSummary = { files: [], awaiting: [], boots: [], importsOnDemand: new Map() };

/** For a container without discovery, or for a child, which starts from what its parent knows. */
export function programWithoutProject(
  findings: Findings,
  cacheSize: number,
  parent?: Pick<Program, 'loader' | 'translator'> & { readonly vocabulary: Omit<Workspace, 'findings'> },
): Program {
  const workspace = { ...createVocabulary(parent?.vocabulary), findings };
  return programOf(workspace, NO_MODULES, parent?.loader.modules, new Map(), cacheSize, parent);
}

/** The program that is running, and has asked for a container. */
export function openProgram(
  project: ProjectFiles,
  workspace: Workspace,
  modules: ModuleSummary,
  caller: Caller,
  options: ProgramOptions,
): Program {
  const { stack } = caller;
  const source = project.bundle
    ? new BundledModules(project.bundle, project.staleness)
    : runningModules(project, workspace, modules, caller, options);
  const filesOf = (paths: readonly string[]): string[] =>
    paths.flatMap((path) => source.locate(path)?.file ?? []);
  const topLevel = filesOf([...pathsIn(stack, true), ...entryScript()]);
  const awaiting = modules.awaiting.filter((file) => topLevel.includes(file));
  const program = programOf(workspace, modules, source, findBooting(project, awaiting), options.cacheSize);
  const imported = adoptImportedClasses(program, caller.imported);
  if (caller.loadedByOthers.length > 0 && modules.importsOnDemand.size > 0) {
    const starts = filesOf([...pathsIn(stack), ...entryScript()]);
    for (const id of sharedWithOthers(project, program, starts, caller.loadedByOthers)) imported.add(id);
  }
  return { ...program, imported };
}

/** The program as tools see it, where none is running. It is taken to have evaluated the `evaluated` files. */
export function assumeProgram(
  project: ProjectFiles,
  workspace: Workspace,
  modules: ModuleSummary,
  evaluated: ReadonlySet<string> | undefined,
  options: ProgramOptions,
): Program {
  const { bundle, staleness } = project;
  const runs = options.importModule ? 'source' : 'output';
  const source = bundle
    ? new BundledModules(bundle, staleness)
    : new ProjectModules(project, { ...options, runs });
  // In a bundle no module is imported by the container while another waits for it.
  const awaiting = bundle
    ? []
    : modules.awaiting.filter((file) => modules.boots.includes(file) && (evaluated?.has(file) ?? true));
  const program = programOf(workspace, modules, source, findBooting(project, awaiting), options.cacheSize);
  const classes = [...(evaluated ?? [])].flatMap((file) => workspace.types.classesIn(file));
  const imported = new Set(classes.filter((type) => type.annotations && !type.omitted).map(({ id }) => id));
  // A bundle marks every class. Elsewhere only a decorator can hand one over.
  const held = bundle ? new Set(classes.map(({ id }) => id)) : imported;
  return { ...program, imported, holds: (type) => held.has(type.id) || program.holds(type) };
}

function programOf(
  workspace: Workspace,
  modules: ModuleSummary,
  source: ModuleSource | undefined,
  booting: Program['booting'],
  cacheSize: number,
  parent?: Pick<Program, 'loader' | 'translator'>,
): Program {
  const { findings: _, ...vocabulary } = workspace;
  const loader = new ClassLoader(vocabulary, source, new Set(booting.keys()), parent?.loader);
  loader.onWarning = (warning) => workspace.findings.warnings.push(warning);
  const translator = new Translator(vocabulary, loader, cacheSize, parent?.translator);
  const holds = ({ id }: AnnotatedType): boolean => loader.known(id) !== undefined;
  return { workspace, loader, translator, modules, imported: new Set(), booting, holds };
}

function pathsIn({ frames }: CallStack, topLevelOnly = false): string[] {
  return frames.filter(({ functionName }) => !topLevelOnly || !functionName).map(({ path }) => path);
}

function runningModules(
  project: ProjectFiles,
  { findings, ...vocabulary }: Workspace,
  modules: ModuleSummary,
  caller: Caller,
  options: ProgramOptions,
): ProjectModules {
  const running = runningPaths(caller, options.start);
  const layout = followRunningBuild(project.layout, modules, running);
  const signs = { caller, layout, modules, vocabulary };
  // Where its output is missing, loading reports the same.
  const bundled = findBundledFile(signs);
  if (bundled !== undefined && existsSync(layout.outputPath(bundled) ?? ''))
    findings.warning(
      'not-bundled',
      `The container loads a second copy of ${bundled}, because ${explainBundle(signs)}`,
    );
  const { staleness, changedOutputs } = project;
  return new ProjectModules(
    { layout, staleness, changedOutputs },
    {
      ...options,
      explainMissing: () => (isBundle(signs) ? explainBundle(signs) : undefined),
      runs: whatRuns(layout, modules, running, pathsIn(caller.stack), options.importModule !== undefined),
      fromCommonJs: caller.stack.frames[0]?.isEsModule === false,
    },
  );
}

/** Importing a module that awaits the boot, or one that imports such a module, would never finish. */
function findBooting(project: ProjectFiles, awaiting: readonly string[]): Program['booting'] {
  const booting = new Map<string, string | undefined>(
    awaiting.length > 0 ? project.importersOf(awaiting) : [],
  );
  for (const file of awaiting) booting.set(file, undefined);
  return booting;
}

function adoptImportedClasses({ translator, workspace }: Program, classes: readonly Function[]): Set<TypeId> {
  const ids = new Set<TypeId>();
  const seen = new Set<readonly AnnotatedType[]>();
  for (const type of classes) {
    try {
      const candidates = translator.classes.adopt(type, originOf(type)!);
      // All the minified classes of a file share one list.
      if (!seen.has(candidates)) for (const { id } of candidates) ids.add(id);
      seen.add(candidates);
    } catch (error) {
      if (!(error instanceof SinterError)) throw error;
      workspace.findings.problem('class-loaded-twice', error.message);
    }
  }
  return ids;
}

/**
 * Importing a module that another container has loaded runs no decorator, and so leaves no trace. Such a class counts
 * as imported if, and only if, the source of the running program has an import that leads to it.
 */
function sharedWithOthers(
  project: ProjectFiles,
  { modules, translator, workspace }: Program,
  starts: readonly string[],
  classes: readonly Function[],
): TypeId[] {
  const graph = project.importGraph();
  const reached = new Set(starts);
  for (const file of reached)
    for (const next of [...(graph.get(file) ?? []), ...(modules.importsOnDemand.get(file) ?? [])])
      reached.add(next);
  if (![...reached].some((file) => modules.importsOnDemand.has(file))) return [];
  return classes.flatMap((type) => {
    const { id, file } = workspace.types.getClass(translator.classes.findQuietly(type) ?? '') ?? {};
    return id !== undefined && file !== undefined && (reached.has(file) || reached.has('*')) ? id : [];
  });
}
