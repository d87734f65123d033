import { captureCaller, type Caller } from '#loading';
import type { Focus, Framework } from '#planning';
import { EmbeddedContainer, type Container } from '#runtime';
import type { ContainerOptions } from './configuration/configuration.js';
import { withConfiguredProbe } from './configured-probe.js';
import { formOf, inProjectOf } from './default-project.js';
import { launch, type Launched } from './launch.js';
import { makePlan, readProject } from './make-plan.js';
import { plannerFor } from './later-planning.js';
import { openImageOf, type Setup } from './setup.js';
import { slotOf } from './stored-plan/premises.js';
import { recallPlan } from './stored-plan/recall.js';
import { reportInputs } from './watched-boot.js';

/**
 * Reads the project, checks its wiring, and starts it. If anything is wrong it rejects with a
 * `DeploymentError` that lists every problem, before any bean's module has been loaded.
 *
 * @example
 * ```ts
 * const container = await createContainer({ root: import.meta.url });
 * await container.get(Checkout).submit(cart);
 * ```
 */
export function createContainer(options: ContainerOptions = {}): Promise<Container> {
  return boot(options, captureCaller(createContainer));
}

export async function boot(options: ContainerOptions, caller: Caller, focus?: Focus): Promise<Container> {
  return (await bootWith(options, caller, { focus })).engine.container;
}

/** Runs every phase of a boot but the start, which the adapter fits into the lifecycle of the framework's application. */
export async function bootInFramework(
  framework: Framework,
  options: ContainerOptions,
  caller: Caller,
): Promise<EmbeddedContainer> {
  const { engine, statics } = await bootWith(options, caller, { framework });
  return new EmbeddedContainer(engine, statics);
}

function bootWith(
  options: ContainerOptions,
  caller: Caller,
  kind: Pick<Setup, 'focus' | 'framework'>,
): Promise<Launched> {
  return inProjectOf(caller, options, (configured) =>
    withConfiguredProbe({ ...configured, ...kind, form: formOf(caller, configured.options) }, (setup) =>
      runPhases(setup, caller),
    ),
  );
}

/** The phases of a boot, in their order. */
async function runPhases(setup: Setup, caller: Caller): Promise<Launched> {
  const { stopwatch } = setup;
  const planner = plannerFor(setup);
  const image = await openImageOf(setup);
  await reportInputs(setup, image, setup.form?.needsSources === true);
  const slot = image && slotOf(setup, image, caller);
  const planned =
    (await stopwatch.time('plan', () => slot && recallPlan(setup, image, caller, slot))) ??
    (await makePlan(
      setup,
      await stopwatch.time('link', () => readProject(setup, image, { caller }, planner)),
      image,
      slot,
    ));
  return launch(setup, planned, planner);
}
