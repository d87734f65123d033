import { programWithoutProject } from '#loading';
import type { AnnotatedType, Tombstone } from '#model';
import type { PlanningRequest } from '#planning';
import { Findings, requirementOf } from '#resolution';
import type { ChildOptions, Container, Engine, Planner } from '#runtime';
import type { ProbeHandle } from './configuration/configuration.js';
import { checkOptions, type Configured } from './configuration/configure.js';
import { launch } from './launch.js';
import { loadPlanning } from './load-planning.js';
import { makePlan, requestFor } from './make-plan.js';
import { deploymentError } from './report/problem-report.js';
import { executorFor, openImageOf, type BootMonitor, type Setup } from './setup.js';
import { Stopwatch } from './stopwatch.js';

/**
 * Boots the children of one application.
 *
 * A child may list a class that the boot removed, such as a job that is imported by name. The model is then read again.
 * The removed beans that the class needs go into a hidden container between the root and such children, so that
 * they all share one instance of each.
 */
export class Children {
  readonly #configured: Configured & Pick<Setup, 'form' | 'environment'>;
  readonly #planner: Planner;
  /** The innermost of the hidden containers. They are made one at a time. */
  #revived: Promise<Engine | undefined> = Promise.resolve(undefined);

  constructor(configured: Configured & Pick<Setup, 'form' | 'environment'>, planner: Planner) {
    const alone = {
      'executor.threadPoolType': 'NONE',
      'bootstrap.preloaderThreadPoolSize': 0,
      'proxy.dump': undefined,
    } as const;
    this.#configured = { ...configured, settings: { ...configured.settings, ...alone } };
    this.#planner = planner;
  }

  async boot(parent: Engine, { classes, beans }: ChildOptions): Promise<Container> {
    const options = { classes, beans };
    const setup = this.#setUp(parent, options);
    checkOptions(options, setup.findings);
    if (setup.findings.problems.length > 0) throw deploymentError(setup.findings.problems, setup.root);
    const { types } = parent.vocabulary;
    const removed = (classes ?? [])
      .flatMap((type) => types.getClass(parent.translator.classes.find(type) ?? '') ?? [])
      .filter((type) => types.lineage(type).some((each) => each.type.released));
    if (removed.length === 0) return (await this.#launch(parent, options, [], [])).container;

    const model = ((await openImageOf({ ...setup, findings: new Findings() }))?.modules ?? [])
      .flatMap((module) => module.types ?? [])
      .filter(
        (type): type is AnnotatedType =>
          type.kind === 'class' && !type.omitted && types.getClass(type.id)?.released === true,
      );
    const above = parent.parent ? parent : await this.#revive(parent, options, model);
    return (await this.#launch(above, options, model, [])).container;
  }

  #revive(root: Engine, options: ChildOptions, model: readonly AnnotatedType[]): Promise<Engine> {
    const earlier = this.#revived;
    const next = earlier.then(async (above = root) => {
      const needed = await this.#findNeeded(above, options, model);
      return needed.length === 0 ? above : this.#launch(above, {}, model, needed);
    });
    this.#revived = next.catch(() => earlier);
    return next;
  }

  /** The classes of the removed beans that the listed ones need, directly or not. */
  async #findNeeded(
    parent: Engine,
    options: ChildOptions,
    model: readonly AnnotatedType[],
  ): Promise<AnnotatedType[]> {
    const needed = new Set<AnnotatedType>();
    for (let count = -1; needed.size > count;) {
      count = needed.size;
      const request = this.#request(this.#setUp(parent, options), model, [...needed]);
      const { definitions, resolver } = (await loadPlanning().analyse(request)).deployment;
      const tombstones = definitions.beans
        .flatMap((bean) => bean.dependencies.flatMap((each) => requirementOf(each) ?? []))
        .flatMap((requirement) => resolver.resolve(requirement).settled)
        .filter((bean): bean is Tombstone => bean.kind === 'removed');
      for (const { file, label } of tombstones) {
        const declaring = model.find((type) => type.file === file && type.name === label.split('.')[0]);
        if (declaring) needed.add(declaring);
      }
    }
    return [...needed];
  }

  async #launch(
    parent: Engine,
    options: ChildOptions,
    model: readonly AnnotatedType[],
    scanned: AnnotatedType[],
  ): Promise<Engine> {
    const monitor = parent.monitor?.child() as BootMonitor | undefined;
    const setup = this.#setUp(parent, options, monitor && { monitor });
    return (await launch(setup, await makePlan(setup, this.#request(setup, model, scanned)), this.#planner))
      .engine;
  }

  #setUp(parent: Engine, options: ChildOptions, probe?: ProbeHandle): Setup {
    return {
      ...this.#configured,
      options: { ...options, probe, onError: parent.onError },
      findings: new Findings(),
      stopwatch: new Stopwatch(),
      executor: executorFor(this.#configured),
      parent,
    };
  }

  /** `model` has the removed classes in full. Those in `scanned` are to be beans, besides those that the options list. */
  #request(setup: Setup, model: readonly AnnotatedType[], scanned: AnnotatedType[]): PlanningRequest {
    const program = programWithoutProject(
      setup.findings,
      setup.settings['resolution.cacheSize'],
      setup.parent,
    );
    for (const type of model) program.workspace.types.add(type);
    return requestFor(setup, program, [{ file: '', types: scanned }], this.#planner);
  }
}
