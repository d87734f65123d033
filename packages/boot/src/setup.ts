import { applicationsOf } from '#api';
import { createExecutor, type Executor } from '#discovery';
import type { Image } from '#image';
import type { ProgramOptions } from '#loading';
import { Annotations, type DiscoverySettings, type Environment } from '#model';
import type { ExtensionMonitor, Focus, Framework } from '#planning';
import { Findings } from '#resolution';
import type { Engine, Monitor } from '#runtime';
import type { ContainerOptions } from './configuration/configuration.js';
import { configure, type Configured } from './configuration/configure.js';
import type { Settings } from './configuration/table.js';
import type { Inspection } from './inspect.js';
import { deploymentError } from './report/problem-report.js';
import { Stopwatch } from './stopwatch.js';
import { reportInputs } from './watched-boot.js';

/** Watches a boot, and then its container, for Probe. */
export interface BootMonitor extends Monitor, ExtensionMonitor {
  child(): BootMonitor;
  /** Called before problems fail the boot, and before the unused beans are removed. */
  analysed(inspection: Inspection): void;
  /** Returns what to call once the module has loaded. */
  loading(file: string): () => void;
}

/** What all phases of one boot share. */
export interface Setup extends Configured {
  readonly options: ContainerOptions;
  readonly environment: Environment;
  readonly findings: Findings;
  readonly stopwatch: Stopwatch;
  readonly executor: Executor;
  readonly form?: Form | undefined;
  readonly parent?: Engine | undefined;
  readonly focus?: Focus | undefined;
  /** Set if the container runs inside this framework's application, which starts it. */
  readonly framework?: Framework | undefined;
}

/** Reads the settings, and runs `work` with them. The threads that it has started end with it. */
export async function withSetup<R>(
  options: ContainerOptions,
  work: (setup: Setup) => Promise<R>,
  environment: NodeJS.ProcessEnv = process.env,
): Promise<R> {
  const stopwatch = new Stopwatch();
  const findings = new Findings();
  const configured = await stopwatch.time('configure', () => configure(options, findings, environment));
  if (findings.problems.length > 0) {
    await reportInputs(configured);
    throw deploymentError(findings.problems, configured.root);
  }
  const executor = executorFor(configured);
  try {
    return await work({ ...configured, options, environment, findings, stopwatch, executor });
  } finally {
    await executor.close();
  }
}

export function executorFor({ settings, imageSource }: Configured): Executor {
  return createExecutor({
    threadPoolType: imageSource.hasTools ? settings['executor.threadPoolType'] : 'NONE',
    threadPoolSize: settings['executor.threadPoolSize'],
    threadPoolKeepAliveTime: settings['executor.threadPoolKeepAliveTime'],
    threadPoolDebug: settings['executor.threadPoolDebug'],
    concurrentDeployment: settings['bootstrap.concurrentDeployment'],
    preloaderThreadPoolSize: settings['bootstrap.preloaderThreadPoolSize'],
  });
}

export function discoverySettings(settings: Settings): DiscoverySettings {
  return {
    mode: settings['discovery.mode'],
    include: settings['discovery.include'],
    exclude: settings['discovery.exclude'],
    tsconfig: settings['discovery.tsconfig'],
    outDir: settings['discovery.outDir'],
    followImports: settings['discovery.followImports'],
    cache: settings['discovery.cache'],
  };
}

export function programOptions({ settings, start, options: { importModule, probe } }: Setup): ProgramOptions {
  return {
    cacheSize: settings['resolution.cacheSize'],
    start,
    importModule,
    timeLoading: probe?.monitor.loading.bind(probe.monitor),
  };
}

/** Whether a program's sources, or its build, or both are of interest. */
export type Form = Pick<DiscoverySettings, 'needsSources' | 'build'>;

/** Undefined with `discovery: false`. */
export async function openImageOf({
  root,
  imageSource,
  settings,
  options,
  executor,
  stopwatch,
  findings,
  form,
}: Setup): Promise<Image | undefined> {
  if (root === undefined) return undefined;
  const start = performance.now();
  const detailed = Boolean(options.extensions?.length) || options.classes?.some(isExtension);
  const image = await imageSource.open(root, { ...discoverySettings(settings), ...form, detailed }, executor);
  stopwatch.add('scan', start, image.phases.scan);
  stopwatch.add('link', start + image.phases.scan, image.phases.link);
  findings.warnings.push(...image.warnings);
  return image;
}

function isExtension(type: Function): boolean {
  return applicationsOf(type).some(({ annotation }) => annotation.definition.id === Annotations.Extension);
}
