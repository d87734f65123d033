import { resolve } from 'node:path';
import type { BoundPlan, Program } from '#loading';
import type { InjectionPlan, Problem } from '#model';
import type { Extensions } from '#planning';
import {
  dumpProxies,
  Engine,
  loadClasses,
  preloadObservers,
  RunningContainer,
  start,
  type Planner,
  type Report,
} from '#runtime';
import { deploymentError, emitWarnings } from './report/problem-report.js';
import type { Setup } from './setup.js';

/** A valid application, of which no bean has been loaded. */
export interface Planned extends BoundPlan {
  readonly program: Program;
  readonly origin: Report['plan'];
  readonly files: Report['files'];
  readonly extensions?: Extensions | undefined;
}

export interface Launched {
  readonly engine: Engine;
  /** The static members that its start fills. */
  readonly statics: ReadonlyMap<Function, InjectionPlan>;
}

/** A container in which nothing has been loaded or started. */
export function assemble(
  { options, settings, parent }: Setup,
  program: Program,
  { plan, resolver, supplied }: BoundPlan,
  planner: Planner,
): Engine {
  const { workspace, loader, translator } = program;
  const { findings: _, ...vocabulary } = workspace;
  const engine = new Engine({
    plan,
    resolver,
    supplied,
    vocabulary,
    loader,
    translator,
    settings,
    planner,
    parent,
    lazy: settings['bootstrap.loading'] === 'lazy' && loader.modules?.synchronous === true,
    sessionStore: options.sessionStore,
    onError: options.onError ?? warn,
    monitor: options.probe?.monitor,
  });
  engine.container = new RunningContainer(engine);
  return engine;
}

/** Loads the classes, and starts the application. No bean's code runs before `load`, and none is created before `start`. */
export async function launch(setup: Setup, planned: Planned, planner: Planner): Promise<Launched> {
  const { options, settings, root, stopwatch, executor } = setup;
  const { program, plan, origin, files, extensions } = planned;
  const { problems, warnings } = program.workspace.findings;
  const failOnProblems = (): void => {
    if (problems.length > 0) throw deploymentError(problems, root, plan.counts.discovered);
  };
  program.loader.onWarning = warningSink(warnings, root);
  const engine = assemble(setup, program, planned, planner);
  const statics = new Map(
    options.staticInjection?.map((type) => [type, engine.planInjection(type, 'static members')]),
  );

  // The preloader's tasks are handed out first, so that its threads work while this one loads.
  await Promise.all([
    settings['bootstrap.preloaderThreadPoolSize'] > 0 &&
      preloadObservers(engine, (task) => executor.preload(task)),
    stopwatch.time('load', () => loadClasses(engine, problems)),
  ]);
  failOnProblems();
  await executor.close();
  if (settings['proxy.dump'] !== undefined) dumpProxies(engine, resolve(root ?? '.', settings['proxy.dump']));

  engine.monitor?.starting(engine);
  (engine.container as RunningContainer).register({
    phases: stopwatch.phases,
    files,
    plan: origin,
    beans: plan.counts,
    loading: { mode: engine.lazy ? 'lazy' : 'eager', from: program.loader.modules?.runs ?? 'none' },
    pool: { ...executor.stats },
    warnings,
  });
  try {
    await stopwatch.time('extensions', () => extensions?.afterValidation(engine));
    failOnProblems();
    if (!setup.framework) await stopwatch.time('start', () => start(engine, statics));
  } catch (error) {
    await engine.closeQuietly();
    throw error;
  }
  return { engine, statics };
}

/** Takes the warnings that come up when classes are loaded, which may be long after the boot. */
function warningSink(warnings: Problem[], root: string | undefined): (warning: Problem) => void {
  const seen = new Set<string>();
  return (warning) => {
    if (seen.has(warning.message)) return;
    seen.add(warning.message);
    warnings.push(warning);
    emitWarnings([warning], root);
  };
}

function warn(error: unknown): void {
  process.emitWarning(error instanceof Error ? error : String(error));
}
