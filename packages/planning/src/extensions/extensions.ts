import type { BeanManager } from '#api';
import type { Inputs, Supplied } from '#loading';
import { isBuildTimeExtension } from '#model';
import { Findings, type Definitions } from '#resolution';
import type { Candidates } from '../steps/candidates.js';
import { define, resolve } from '../steps/define.js';
import { planOf } from '../steps/plan.js';
import type { ExtensionContainer, PlanningRequest } from '../request.js';
import { processBeans } from './bean-events.js';
import { earlyBeanManager, type ManagerSlot } from './early-bean-manager.js';
import { ExtensionRun } from './extension-run.js';
import { processTypes } from './type-events.js';

/** Takes the extensions of one boot through its events. */
export class Extensions {
  /** One of them may decide otherwise on each boot, so the plan cannot be stored. */
  readonly runOnEachBoot: boolean;
  readonly files: readonly string[];
  readonly #run: ExtensionRun;
  readonly #request: PlanningRequest;
  readonly #candidates: Candidates;
  readonly #slot: ManagerSlot = { provisional: () => this.#provisionalManager() };
  #defined: ReturnType<typeof define> | undefined;
  /** Under `nonPortableMode`, a container of the beans known so far. It lasts for one observer call. */
  #provisional: ExtensionContainer | undefined;

  constructor(request: PlanningRequest, candidates: Candidates) {
    const types = candidates.extensions();
    this.runOnEachBoot = !types.every(isBuildTimeExtension);
    this.files = types.flatMap(({ file }) => file ?? []);
    this.#request = request;
    this.#candidates = candidates;
    this.#run = new ExtensionRun(request, earlyBeanManager(this.#slot), () => this.#dropProvisional());
  }

  async beforeDefinition(): Promise<void> {
    const { readyExtensions, conditions } = this.#candidates;
    await this.#run.create(this.#candidates.extensions(), readyExtensions, conditions);
    await processTypes(this.#run, this.#candidates);
  }

  async afterDefinition(definitions: Definitions, inputs: Inputs, supplied: Supplied): Promise<void> {
    this.#defined = { definitions, inputs, supplied };
    for (const [id, instance] of this.#run.instances) supplied.extensions.set(id, instance);
    await processBeans(this.#run, definitions, supplied);
  }

  async afterValidation(container: ExtensionContainer): Promise<void> {
    const run = this.#run;
    // An extension may keep its BeanManager, which must then no longer keep all of planning in memory.
    Object.assign(this.#slot, { final: container.beanManager, provisional: undefined });
    container.afterClose(run.observersOf('BeforeShutdown').map((observer) => run.bind(observer, {})));
    await run.fire(run.observersOf('AfterDeploymentValidation'), undefined, () => ({}));
  }

  #provisionalManager(): BeanManager | undefined {
    const { settings, program } = this.#request;
    if (!settings.nonPortableMode) return undefined;
    if (!this.#provisional) {
      // What is wrong with the beans so far may yet be mended, so it is not reported.
      const workspace = { ...program.workspace, findings: new Findings() };
      const quiet = { ...this.#request, program: { ...program, workspace } };
      const { definitions, inputs, supplied } = this.#defined ?? define(quiet, this.#candidates);
      const deployment = resolve(quiet, definitions, inputs);
      this.#provisional = quiet.openContainer(
        planOf(deployment, { ...supplied, extensions: this.#run.instances }),
      );
    }
    return this.#provisional.beanManager;
  }

  async #dropProvisional(): Promise<void> {
    const container = this.#provisional;
    this.#provisional = undefined;
    await container?.closeQuietly();
  }
}
