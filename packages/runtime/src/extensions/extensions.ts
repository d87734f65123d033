// The boot's side of portable extensions. Loaded only by a boot that has any.
import type { BeanManager } from '#api';
import { inTurn, Lifetime } from '#contexts';
import { Findings, resolveBeans } from '#resolution';
import { assemble } from '../boot/assemble.js';
import type { Candidates } from '../boot/candidates.js';
import { wiringOf } from '../boot/wiring.js';
import { define, type Defined } from '../boot/define.js';
import type { Boot } from '../boot/state.js';
import type { Engine } from '../engine.js';
import { processBeans } from './bean-events.js';
import { earlyBeanManager } from './early-bean-manager.js';
import { ExtensionRun } from './extension-run.js';
import { processTypes } from './type-events.js';

/** Where an extension's `BeanManager` leads. An extension may keep that, so this holds nothing of the boot once it is over. */
interface Lead {
  current(): BeanManager | undefined;
}

function follow(lead: Lead): BeanManager {
  return earlyBeanManager(() => lead.current());
}

function managerOf(engine: Engine): Lead['current'] {
  return () => engine.beanManager;
}

export class Extensions {
  readonly #run: ExtensionRun;
  readonly #boot: Boot;
  readonly #candidates: Candidates;
  readonly #lead: Lead = { current: () => this.#provisionalManager() };
  #defined: Defined | undefined;
  /** Under `nonPortableMode`, a container of the beans known so far. It lasts for one observer call. */
  #provisional: Engine | undefined;

  constructor(boot: Boot, candidates: Candidates) {
    this.#boot = boot;
    this.#candidates = candidates;
    this.#run = new ExtensionRun(boot, follow(this.#lead), () => this.#dropProvisional());
  }

  async beforeDefinition(): Promise<void> {
    await this.#run.create(this.#candidates.extensions(), this.#candidates.givenExtensions);
    await processTypes(this.#run, this.#candidates);
  }

  async afterDefinition(defined: Defined): Promise<void> {
    this.#defined = defined;
    for (const [id, instance] of this.#run.instances) defined.extensions.set(id, instance);
    await processBeans(this.#run, defined);
  }

  async afterValidation(engine: Engine): Promise<void> {
    const run = this.#run;
    this.#lead.current = managerOf(engine);
    const steps = run.observersOf('BeforeShutdown').map((observer) => run.bind(observer, {}));
    new Lifetime(engine.afterClose).hold(undefined, {
      destroy: inTurn.bind(undefined, steps, engine.onError),
    });
    await run.fire(run.observersOf('AfterDeploymentValidation'), undefined, () => ({}));
  }

  #provisionalManager(): BeanManager | undefined {
    const boot = this.#boot;
    if (!boot.settings.nonPortableMode) return undefined;
    if (!this.#provisional) {
      // What is wrong with the beans so far may yet be mended, so it is not reported.
      const quiet = {
        ...boot,
        sources: { ...boot.sources, workspace: { ...boot.sources.workspace, findings: new Findings() } },
      };
      const defined = this.#defined ?? {
        ...define(quiet, this.#candidates),
        extensions: this.#run.instances,
      };
      const { definitions, given } = defined;
      const deployment = resolveBeans(quiet.sources.workspace, definitions, {
        ...given.enablement,
        cacheSize: boot.settings['resolution.cacheSize'],
      });
      [this.#provisional] = assemble(boot, wiringOf(defined, deployment, [...definitions.beans], undefined));
    }
    return this.#provisional.beanManager;
  }

  async #dropProvisional(): Promise<void> {
    const engine = this.#provisional;
    this.#provisional = undefined;
    await engine?.container.close().catch(engine.onError);
  }
}
