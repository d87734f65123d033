import { CallStack, classesImportedByProgram } from '#api';
import { createExecutor, type Executor } from '#discovery';
import { isBuiltIn, Types, type Bean } from '#model';
import { Findings, resolveBeans, validate, validateStoredState, type Deployment } from '#resolution';
import type { ContainerOptions } from '../configuration/configuration.js';
import { checkOptions, configure } from '../configuration/configure.js';
import type { Settings } from '../configuration/table.js';
import type { Container } from '../container.js';
import { Engine } from '../engine.js';
import { eventsSentBy } from '../events/event-bus.js';
import { resolvePlan } from '../injection/outsiders.js';
import { RunningContainer, type BootFacts } from '../running-container.js';
import { beansInUse, removeUnused, rootsOf } from './cleanup.js';
import { define, type Defined } from './define.js';
import { dumpProxies, loadClasses } from './load.js';
import { validateInheritedWrappers, validateLoadability } from './loadability.js';
import { deploymentError, emitWarnings } from './problem-report.js';
import { readSources, withoutScan, type Sources } from './sources.js';
import { start } from './start.js';
import { Stopwatch } from './stopwatch.js';

/** Narrows a boot to the beans that one test needs. */
export interface Focus {
  /** Runs before resolution, and may change the beans. */
  adjust(sources: Sources, beans: readonly Bean[], synthetics: Defined['synthetics']): void;
  roots(sources: Sources, deployment: Deployment, synthetics: Defined['synthetics']): Iterable<Bean>;
}

interface Boot {
  readonly options: ContainerOptions;
  readonly settings: Settings;
  readonly root: string | undefined;
  readonly sources: Sources;
  readonly stopwatch: Stopwatch;
  readonly executor: Executor;
  readonly parent?: Engine;
  readonly focus?: Focus | undefined;
}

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

export async function boot(options: ContainerOptions, caller: CallStack, focus?: Focus): Promise<Container> {
  const program = { caller, imported: classesImportedByProgram() };
  const stopwatch = new Stopwatch();
  const findings = new Findings();
  const configured = await stopwatch.time('configure', () => configure(options, findings));
  const { settings, root } = configured;
  if (findings.problems.length > 0) throw deploymentError(findings.problems, root);
  const executor = executorFor(settings);
  try {
    const sources = await readSources(configured, options, program, { executor, findings, stopwatch });
    return await deploy({ options, settings, root, sources, stopwatch, executor, focus });
  } finally {
    await executor.close();
  }
}

async function bootChild(
  parent: Engine,
  { classes, beans }: Pick<ContainerOptions, 'classes' | 'beans'>,
): Promise<Container> {
  const { root, onError } = parent.plan;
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
  return deploy({
    options,
    settings,
    root,
    sources,
    stopwatch: new Stopwatch(),
    executor: executorFor(settings),
    parent,
  });
}

/** From annotated types to a running container. No bean's code runs before `load`. */
async function deploy(boot: Boot): Promise<Container> {
  const { options, root, sources, stopwatch, executor, parent, focus } = boot;
  const { workspace, loader, translator } = sources;
  const { findings, ...vocabulary } = workspace;
  const lazy = boot.settings['bootstrap.loading'] === 'lazy' && loader.modules?.synchronous === true;
  const settings: Settings = { ...boot.settings, 'bootstrap.loading': lazy ? 'lazy' : 'eager' };

  const { definitions, enablement, synthetics, passedIn } = await stopwatch.time('define', () =>
    define(sources, settings, options, parent !== undefined),
  );
  const discovered = definitions.beans.filter((bean) => !isBuiltIn(bean)).length;
  focus?.adjust(sources, definitions.beans, synthetics);
  const deployment = await stopwatch.time('resolve', () =>
    resolveBeans(workspace, definitions, {
      ...enablement,
      cacheSize: settings['resolution.cacheSize'],
      parent: parent?.plan,
    }),
  );
  const kept = await stopwatch.time('cleanup', () => {
    if (focus) return beansInUse(deployment, focus.roots(sources, deployment, synthetics));
    if (parent || !settings['bootstrap.allowOptimizedCleanup']) return definitions.beans;
    return beansInUse(deployment, rootsOf(deployment, sources, passedIn, settings).keys());
  });
  await stopwatch.time('validate', () => {
    const checked = focus ? kept : definitions.beans;
    validate(deployment, checked);
    validateLoadability(sources, checked);
    if ((options.sessionStore ?? parent?.plan.sessionStore)?.storesState)
      validateStoredState(deployment, checked);
    if (parent) validateInheritedWrappers(findings, parent, checked);
  });
  emitWarnings(findings.warnings, root);
  if (findings.problems.length > 0) throw deploymentError(findings.problems, root, discovered);
  await stopwatch.time('cleanup', () => removeUnused(deployment, kept));

  const { resolver, wrappers } = deployment;
  const isKept = new Set(kept);
  const engine = new Engine(
    {
      settings,
      root,
      vocabulary,
      resolver,
      loader,
      translator,
      synthetics,
      beans: kept,
      disabled: definitions.disabled,
      observers: definitions.observers.filter(({ bean }) => isKept.has(bean)),
      wrappers,
      contexts: new Map(
        options.contexts?.map((context) => [translator.referenceTo(context.scope, 'scope').id, context]),
      ),
      sessionStore: options.sessionStore,
      onError: options.onError ?? warn,
    },
    parent,
  );
  const statics = new Map(
    (options.staticInjection ?? []).map((type) => [type, resolvePlan(engine, type, 'static members')]),
  );
  const [problems] = await Promise.all([
    // The preloader's tasks are handed out first, so that its threads work while this one loads.
    Promise.resolve().then(() => stopwatch.time('load', () => loadClasses(engine))),
    preloadObservers(engine, executor),
  ]);
  if (problems.length > 0) throw deploymentError(problems, root, discovered);
  await executor.close();
  dumpProxies(engine);
  translator.classes.compact();

  const facts: BootFacts = {
    phases: stopwatch.phases,
    files: sources.files,
    beans: { discovered, removed: definitions.beans.length - kept.length },
    loading: { mode: settings['bootstrap.loading'], from: loader.modules?.runs ?? 'none' },
    pool: { ...executor.stats },
    warnings: findings.warnings,
  };
  const container = new RunningContainer(engine, facts, bootChild);
  try {
    await stopwatch.time('start', () => start(engine, statics));
  } catch (error) {
    await container.close().catch(engine.onError);
    throw error;
  }
  return container;
}

function warn(error: unknown): void {
  process.emitWarning(error instanceof Error ? error : String(error));
}

function executorFor(settings: Settings): Executor {
  return createExecutor({
    threadPoolType: settings['executor.threadPoolType'],
    threadPoolSize: settings['executor.threadPoolSize'],
    threadPoolKeepAliveTime: settings['executor.threadPoolKeepAliveTime'],
    threadPoolDebug: settings['executor.threadPoolDebug'],
    concurrentDeployment: settings['bootstrap.concurrentDeployment'],
    preloaderThreadPoolSize: settings['bootstrap.preloaderThreadPoolSize'],
  });
}

async function preloadObservers({ plan, events }: Engine, executor: Executor): Promise<void> {
  if (plan.settings['bootstrap.preloaderThreadPoolSize'] === 0 || plan.observers.length === 0) return;
  const lifecycle = [Types.Startup, Types.Shutdown].map((id) => ({ type: { id }, qualifiers: [] }));
  await events.resolver.preload([...lifecycle, ...plan.beans.flatMap(eventsSentBy)], (task) =>
    executor.preload(task),
  );
}
