import { CallStack, classesImportedByProgram, currentRunner } from '#api';
import { createExecutor, type Executor } from '#discovery';
import { Findings } from '#resolution';
import type { ContainerOptions } from '../configuration/configuration.js';
import { checkOptions, configure } from '../configuration/configure.js';
import type { Settings } from '../configuration/table.js';
import type { Container } from '../container.js';
import type { Engine } from '../engine.js';
import { resolvePlan } from '../injection/outsiders.js';
import { analyse, type Analysis } from './analyse.js';
import { assemble } from './assemble.js';
import { removeUnused } from './cleanup.js';
import { dumpProxies, loadClasses, preloadObservers } from './load.js';
import { deploymentError, emitWarnings } from './problem-report.js';
import type { Program } from './program.js';
import { readSources, withoutScan } from './sources.js';
import { start } from './start.js';
import type { Boot, Focus } from './state.js';
import { Stopwatch } from './stopwatch.js';

/**
 * Reads the project, checks its wiring, and starts it. If anything is wrong it rejects with a
 * `DeploymentError` that lists every problem, before any bean's module has been loaded.
 *
 * @example
 * const container = await createContainer({ root: import.meta.url });
 * await container.get(Checkout).submit(cart);
 */
export function createContainer(options: ContainerOptions = {}): Promise<Container> {
  return boot(options, new CallStack(createContainer, 30));
}

export function boot(given: ContainerOptions, caller: CallStack, focus?: Focus): Promise<Container> {
  const runner = currentRunner();
  const options = runner
    ? { ...given, root: given.root ?? runner.root, importModule: given.importModule ?? runner.importModule }
    : given;
  return withProject(options, { caller, imported: classesImportedByProgram() }, (state) =>
    launch({ ...state, focus }),
  );
}

/** All that a boot would find out, for tools. Extensions run, and nothing is loaded or removed. */
export function inspect(options: ContainerOptions): Promise<Boot & Analysis> {
  return withProject(options, undefined, async (read) => {
    const state = { ...read, inspecting: true };
    const analysis = await analyse(state);
    if (analysis.extensions && state.sources.workspace.findings.problems.length === 0) {
      const [engine] = assemble(
        state,
        analysis.defined,
        analysis.deployment,
        analysis.defined.definitions.beans,
      );
      await analysis.extensions.afterValidation(engine);
      await engine.container.close();
    }
    return { ...state, ...analysis };
  });
}

async function withProject<R>(
  options: ContainerOptions,
  program: Program | undefined,
  work: (state: Boot) => Promise<R>,
): Promise<R> {
  const stopwatch = new Stopwatch();
  const findings = new Findings();
  const configured = await stopwatch.time('configure', () => configure(options, findings));
  if (findings.problems.length > 0) throw deploymentError(findings.problems, configured.root);
  const executor = executorFor(configured.settings);
  try {
    const sources = await readSources(configured, options, program, { executor, findings, stopwatch });
    return await work({ ...configured, options, sources, stopwatch, executor, bootChild });
  } finally {
    await executor.close();
  }
}

async function bootChild(
  parent: Engine,
  { classes, beans }: Pick<ContainerOptions, 'classes' | 'beans'>,
): Promise<Container> {
  const { root, origins, onError } = parent.plan;
  const options = { classes, beans, onError };
  const findings = new Findings();
  checkOptions(options, findings);
  if (findings.problems.length > 0) throw deploymentError(findings.problems, root);
  const settings: Settings = {
    ...parent.plan.settings,
    'executor.threadPoolType': 'NONE',
    'bootstrap.preloaderThreadPoolSize': 0,
    'proxy.dump': undefined,
  };
  const sources = withoutScan(findings, settings['resolution.cacheSize'], parent.plan);
  return launch({
    options,
    settings,
    origins,
    root,
    sources,
    stopwatch: new Stopwatch(),
    executor: executorFor(settings),
    bootChild,
    parent,
  });
}

/** No bean's code runs before `load`, and none is created before `start`. */
async function launch(state: Boot): Promise<Container> {
  const { options, root, sources, stopwatch, executor } = state;
  const { findings } = sources.workspace;
  const analysis = await analyse(state);
  const { defined, deployment, kept, discovered, extensions } = analysis;
  options.probe?.monitor.analysed({ ...state, ...analysis });
  const failOnProblems = (): void => {
    if (findings.problems.length > 0) throw deploymentError(findings.problems, root, discovered);
  };
  emitWarnings(findings.warnings, root);
  failOnProblems();

  await stopwatch.time('cleanup', () => removeUnused(deployment, kept));
  const [engine, container] = assemble(state, defined, deployment, kept);
  const statics = new Map(
    (options.staticInjection ?? []).map((type) => [type, resolvePlan(engine, type, 'static members')]),
  );

  // The preloader's tasks are handed out first, so that its threads work while this one loads.
  await Promise.all([
    preloadObservers(engine, executor),
    stopwatch.time('load', () => loadClasses(engine, findings)),
  ]);
  failOnProblems();
  await executor.close();
  dumpProxies(engine);
  sources.translator.classes.compact();

  engine.plan.monitor?.starting(engine);
  container.register({
    phases: stopwatch.phases,
    files: sources.files,
    beans: { discovered, removed: defined.definitions.beans.length - kept.length },
    loading: {
      mode: engine.plan.settings['bootstrap.loading'],
      from: sources.loader.modules?.runs ?? 'none',
    },
    pool: { ...executor.stats },
    warnings: findings.warnings,
  });
  try {
    await stopwatch.time('extensions', () => extensions?.afterValidation(engine));
    failOnProblems();
    await stopwatch.time('start', () => start(engine, statics));
  } catch (error) {
    await container.close().catch(engine.onError);
    throw error;
  }
  return container;
}

export function executorFor(settings: Settings): Executor {
  return createExecutor({
    threadPoolType: settings['executor.threadPoolType'],
    threadPoolSize: settings['executor.threadPoolSize'],
    threadPoolKeepAliveTime: settings['executor.threadPoolKeepAliveTime'],
    threadPoolDebug: settings['executor.threadPoolDebug'],
    concurrentDeployment: settings['bootstrap.concurrentDeployment'],
    preloaderThreadPoolSize: settings['bootstrap.preloaderThreadPoolSize'],
  });
}
