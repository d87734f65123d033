import { CallStack, classesImportedByProgram, currentRunner } from '#api';
import { createExecutor, type Executor } from '#discovery';
import { Findings } from '#resolution';
import type { ContainerOptions } from '../configuration/configuration.js';
import { checkOptions, configure } from '../configuration/configure.js';
import type { Settings } from '../configuration/table.js';
import type { Container } from '../container.js';
import type { Engine } from '../engine.js';
import { resolvePlan } from '../injection/outsiders.js';
import { slotOf } from '../stored-plan/contents.js';
import { recallPlan } from '../stored-plan/recall.js';
import { analyse, type Analysis } from './analyse.js';
import { assemble } from './assemble.js';
import { dumpProxies, loadClasses, preloadObservers } from './load.js';
import { makePlan, type Planned } from './plan.js';
import { deploymentError } from './problem-report.js';
import type { Program } from './program.js';
import { discoverProject, readSources, withoutScan } from './sources.js';
import { start } from './start.js';
import type { Boot, Focus, Setup } from './state.js';
import { Stopwatch } from './stopwatch.js';
import { wiringOf } from './wiring.js';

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
  const program = { caller, imported: classesImportedByProgram() };
  return withSetup(options, async (setup, findings) =>
    launch(await plan({ ...setup, focus }, program, findings)),
  );
}

async function plan(setup: Setup, program: Program, findings: Findings): Promise<Planned> {
  const { stopwatch, focus } = setup;
  const discovery = await discoverProject(setup);
  const slot = focus ? undefined : slotOf(setup, discovery, program);
  const recalled = await stopwatch.time(
    'plan',
    () => slot && recallPlan(setup, discovery!, program, slot, findings),
  );
  if (recalled) return recalled;
  const sources = await stopwatch.time('link', () => readSources(setup, discovery, program, findings));
  return makePlan({ ...setup, sources }, slot);
}

/** All that a boot would find out, for tools. Extensions run, and nothing is loaded or removed. */
export function inspect(options: ContainerOptions): Promise<Boot & Analysis> {
  return withSetup(options, async (setup, findings) => {
    const discovery = await discoverProject(setup);
    const sources = await setup.stopwatch.time('link', () =>
      readSources(setup, discovery, undefined, findings),
    );
    const state = { ...setup, sources, inspecting: true };
    const analysis = await analyse(state);
    const { defined, deployment, extensions } = analysis;
    if (extensions && findings.problems.length === 0) {
      const [engine] = assemble(state, wiringOf(defined, deployment, defined.definitions.beans, undefined));
      await extensions.afterValidation(engine);
      await engine.container.close();
    }
    return { ...state, ...analysis };
  });
}

export async function withSetup<R>(
  options: ContainerOptions,
  work: (setup: Setup, findings: Findings) => Promise<R>,
): Promise<R> {
  const stopwatch = new Stopwatch();
  const findings = new Findings();
  const configured = await stopwatch.time('configure', () => configure(options, findings));
  if (findings.problems.length > 0) throw deploymentError(findings.problems, configured.root);
  const executor = executorFor(configured.settings);
  try {
    return await work({ ...configured, options, stopwatch, executor, bootChild }, findings);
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
  const planned = await makePlan({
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
  return launch(planned);
}

/** No bean's code runs before `load`, and none is created before `start`. */
async function launch({ boot: state, wiring, beans, origin, extensions }: Planned): Promise<Container> {
  const { options, root, sources, stopwatch, executor } = state;
  const { findings } = sources.workspace;
  const failOnProblems = (): void => {
    if (findings.problems.length > 0) throw deploymentError(findings.problems, root, beans.discovered);
  };
  const [engine, container] = assemble(state, wiring);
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

  engine.plan.monitor?.starting(engine);
  container.register({
    phases: stopwatch.phases,
    files: sources.files,
    plan: origin,
    beans,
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
