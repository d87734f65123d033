import { join } from 'node:path';
import { SinterError } from '#api';
import { deploymentError, executorFor } from '#boot';
import { openCodeResolver } from '#discovery';
import { SINTER, summarize, type Problem } from '#model';
import {
  codePath,
  planBundle,
  requireProject,
  type Planned,
  type PluginOptions,
  type Project,
} from '#wiring';
import { findLooseEnds } from './advice.js';
import { CacheWriter, runWarmUp } from './caches.js';
import { Compiler } from './compiler.js';
import { Externals } from './externals.js';
import { ModuleGraph, type BuiltModule, type Sources } from './module-graph.js';
import { Output } from './output.js';
import { placesFor } from './places.js';
import { write, type App } from './write.js';

export interface BuildOptions extends PluginOptions {
  /** Real paths. */
  readonly entries: readonly string[];
  readonly out: string;
  /** Names of packages, in which `*` stands for any text. */
  readonly external: readonly string[];
  /** If present, the built app is started once with these arguments. */
  readonly warmUp: readonly string[] | undefined;
  readonly progress: (step: string) => void;
}

export interface Built {
  /** The files to start with Node. */
  readonly entries: readonly string[];
  readonly modules: number;
  readonly chunks: number;
  /** Whether a boot that passes nothing in finds its plan made. */
  readonly planned: boolean;
  /** The version of each package that has to be installed. */
  readonly external: Readonly<Record<string, string>>;
  readonly warnings: readonly Problem[];
}

/** From source to a directory that Node can run. Throws a `DeploymentError` if the app has problems. */
export async function build(options: BuildOptions): Promise<Built> {
  const { entries, out, progress } = options;
  progress('Reading the project...');
  const project = await requireProject(entries[0]!, options);
  const sources = await sourcesOf(project, options);
  const placeOf = placesFor(project.root, entries, out, sources.resolver);
  const output = new Output(out, [...entries.map(placeOf), 'package.json']);

  progress('Planning and compiling...');
  const planned = await planWhileCompiling(project, sources.compiler, options);
  progress('Linking...');
  const caches = new CacheWriter();
  try {
    const app = collect(sources, entries, planned.files);
    progress(`Writing ${app.graph.modules.size} modules and their code caches...`);
    const built = write(app, planned, sources, { ...options, placeOf }, output, caches);
    await caches.finish(built.loader, out);
    output.finish(built.files);
    const launchers = entries.map((entry) => join(out, placeOf(entry)));
    if (options.warmUp) {
      progress('Warming up...');
      await runWarmUp(launchers[0]!, options.warmUp);
    }
    const warnings = findLooseEnds(
      app.graph.modules.values(),
      sources,
      sources.resolver.packageOf(entries[0]!).directory,
    );
    return {
      entries: launchers,
      modules: app.graph.modules.size,
      chunks: built.chunks,
      planned: planned.plan.plans.length > 0,
      external: built.external,
      warnings,
    };
  } finally {
    caches.abandon();
  }
}

async function sourcesOf(project: Project, { entries, external }: BuildOptions): Promise<Sources> {
  const { root, settings, discovery } = project;
  const resolver = await openCodeResolver(root, settings['discovery.tsconfig']);
  const archives = discovery.modules.flatMap(
    ({ file }) => discovery.layout.archiveOf?.(file)?.directory ?? [],
  );
  const own = new Set([...entries.map((entry) => resolver.packageOf(entry).directory), ...archives]);
  return {
    root,
    resolver,
    compiler: new Compiler(project, resolver),
    externals: new Externals(resolver, external, own),
  };
}

async function planWhileCompiling(
  project: Project,
  compiler: Compiler,
  options: BuildOptions,
): Promise<Planned> {
  const { modules, layout } = project.discovery;
  const runs = layout.locate(options.entries[0]!)?.kind ?? 'source';
  const likely = summarize(
    modules.filter(
      ({ types, referencedOnly }) => !referencedOnly && types?.some(({ kind }) => kind === 'class'),
    ),
  ).files;
  const executor = executorFor(project.settings);
  let planned: Planned | undefined;
  const plan = async (): Promise<void> =>
    void (planned = await planBundle(project, options.entries, false, options));
  await compiler
    .compileAhead(
      likely.map((file) => codePath(project, file, runs)),
      executor,
      plan,
    )
    .finally(() => executor.close());
  return planned!;
}

function collect(sources: Sources, entryPaths: readonly string[], files: Planned['files']): App {
  const { root, resolver, externals } = sources;
  const known = externals.size;
  const graph = new ModuleGraph(sources);
  const sinter = [SINTER, `${SINTER}/plugin/marks`].map((specifier) => {
    const path = resolver.resolve(join(root, 'package.json'), specifier, 'require');
    if (path !== undefined) return graph.add(path, specifier)!;
    throw new SinterError(
      'unresolved-import',
      `${SINTER} is not installed in ${root}.\nRun "npm install ${SINTER}".`,
    );
  });
  const entries = entryPaths.map((path) => graph.add(path) as BuiltModule);
  const beans = new Map(files.map(({ file, path }) => [file, graph.add(path) as BuiltModule]));
  graph.complete();
  // A package that was found to be external may use one that has been built in.
  if (externals.size > known) return collect(sources, entryPaths, files);
  if (graph.problems.length > 0) throw deploymentError(graph.problems, root);
  return { graph, sinter, entries, beans };
}
