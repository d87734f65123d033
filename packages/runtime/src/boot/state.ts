import type { Executor } from '#discovery';
import type { Bean } from '#model';
import type { Deployment } from '#resolution';
import type { ContainerOptions } from '../configuration/configuration.js';
import type { Configured } from '../configuration/configure.js';
import type { Engine } from '../engine.js';
import type { ChildBooter } from '../running-container.js';
import type { Defined } from './define.js';
import type { Knowledge, Sources } from './sources.js';
import type { Stopwatch } from './stopwatch.js';

/** Narrows a boot to the beans that one test needs. */
export interface Focus {
  /** Runs before resolution, and may change the beans. */
  adjust(sources: Sources, beans: readonly Bean[], synthetics: Defined['synthetics']): void;
  roots(sources: Sources, deployment: Deployment, synthetics: Defined['synthetics']): Iterable<Bean>;
}

/** What a boot has before it looks at the project. */
export interface Setup extends Configured {
  readonly options: ContainerOptions;
  readonly stopwatch: Stopwatch;
  readonly executor: Executor;
  readonly bootChild: ChildBooter;
  readonly parent?: Engine;
  readonly focus?: Focus | undefined;
  /** No program is running: the types in `provided` stand for what one would pass in. */
  readonly inspecting?: boolean;
}

/** What the steps of one boot share. None of it outlives the boot. */
export interface Boot<Known extends Knowledge = Sources> extends Setup {
  readonly sources: Known;
}
