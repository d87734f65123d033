import type { BeanManager } from '#api';
import type { BoundPlan, Enabled, InputOptions, Program, Supplied } from '#loading';
import type { Bean, Environment, Location, PreloadResult, PreloadTask, SourceModule } from '#model';
import type { Deployment } from '#resolution';
import type { Framework } from './framework.js';

/** The settings that planning reads, under the keys of the configuration. */
interface PlanningSettings extends Enabled {
  readonly provided: readonly string[];
  readonly nonPortableMode: boolean;
  readonly 'discovery.mode': 'annotated' | 'all';
  readonly 'resolution.cacheSize': number;
  readonly 'bootstrap.preloaderThreadPoolSize': number;
  readonly 'bootstrap.allowOptimizedCleanup': boolean;
  readonly 'bootstrap.unusedBeans.excludeType': string;
  readonly 'bootstrap.unusedBeans.excludeAnnotation': string;
  readonly 'bootstrap.vetoTypesWithoutBeanDefiningAnnotation': string;
}

/** Narrows a boot to the beans that one test needs. */
export interface Focus {
  /** Runs before resolution, and may change the beans. */
  adjust(program: Program, beans: readonly Bean[], synthetics: Supplied['synthetics']): void;
  roots(program: Program, deployment: Deployment, synthetics: Supplied['synthetics']): Iterable<Bean>;
}

/** What extensions can use of a container. */
export interface ExtensionContainer {
  readonly beanManager: BeanManager;
  /** Runs the steps once all instances have been destroyed. */
  afterClose(steps: readonly (() => unknown)[]): void;
  /** Failures go to the container's `onError`. */
  closeQuietly(): Promise<void>;
}

export interface ExtensionMonitor {
  /** Surrounds the call of an extension's observer. */
  bootEvent<R>(
    event: string,
    observer: string,
    subject: (Location & { label?: string; name?: string }) | undefined,
    call: () => R,
  ): R;
}

/** All that planning takes. */
export interface PlanningRequest {
  readonly program: Program;
  /** The declarations of these modules are in the program's vocabulary already. */
  readonly modules: readonly SourceModule[];
  readonly settings: PlanningSettings;
  readonly options: InputOptions & {
    readonly classes?: readonly Function[] | undefined;
    readonly extensions?: readonly object[] | undefined;
    readonly probe?: { readonly monitor: ExtensionMonitor } | undefined;
  };
  /** The variables that `@IfEnv` asks about. */
  readonly environment: Environment;
  /** Set if the container runs inside this framework's application. */
  readonly framework?: Framework | undefined;
  /** Sessions leave the process, so their beans' state has to be storable. */
  readonly storesState: boolean;
  readonly stopwatch: { time<R>(phase: string, work: () => R | Promise<R>): Promise<R> };
  readonly executor: { preload(task: PreloadTask): Promise<PreloadResult> };
  /** Set for a child container. `sees` tells the beans that it or its ancestors have kept. */
  readonly parent?: (BoundPlan & { sees(bean: Bean): boolean }) | undefined;
  readonly focus?: Focus | undefined;
  /** No program is running, so the types in `provided` stand for what one would pass in. */
  readonly inspecting?: boolean | undefined;
  /** Makes a container of the beans known so far, for extensions under `nonPortableMode`. */
  openContainer(plan: BoundPlan): ExtensionContainer;
}
