import { SinterError } from '#api';
import { inTurn, type Destructor, type FailureSink, type Step } from '#contexts';
import { isAsyncFunction } from '#discovery';
import type { Bean, ClassBean } from '#model';
import type { Engine } from '../engine.js';
import type { Creation, Recipe } from './recipe.js';
import { injectMembers, runPostConstruct, runPreDestroy, supplyAll, withRequestContext } from './supply.js';
import { produceThrough, runThrough, type Wrappers } from './wrapping.js';

/** Whether all that is async in a bean's creation is its post-construct step, which restoring skips. */
export function restoresAtOnce({ plan }: Engine, bean: Bean): boolean {
  return (
    bean.kind === 'class' &&
    ![...bean.injections, ...(bean.interception?.aroundConstruct.calls ?? [])].some((call) => call.async) &&
    !plan.stepWrappers.get(bean)?.some((wrapper) => isAsyncFunction(Reflect.get(wrapper, 'inject')))
  );
}

/** Makes a class bean that nothing intercepts. */
export class ClassRecipe implements Recipe, Destructor {
  protected readonly engine: Engine;
  protected readonly bean: ClassBean;
  protected readonly type: Function;
  protected readonly wrappers: Wrappers;
  protected initializes: boolean;
  protected destroys: boolean;

  constructor(engine: Engine, bean: ClassBean) {
    this.engine = engine;
    this.bean = bean;
    this.type = engine.plan.loader.classOf(bean.type);
    this.wrappers = engine.plan.stepWrappers.get(bean);
    this.initializes =
      bean.postConstruct.length > 0 || this.wrappers?.some((wrapper) => 'postConstruct' in wrapper) === true;
    this.destroys =
      bean.preDestroy.length > 0 || this.wrappers?.some((wrapper) => 'preDestroy' in wrapper) === true;
  }

  create(creation: Creation): Promise<void> | undefined {
    const { bean, wrappers } = this;
    if (wrappers || creation.lifetime.witness || bean.injections.length > 0 || this.initializes) {
      const instance = produceThrough(wrappers, () => this.#construct(creation)) as object;
      return inTurn(this.finishingSteps(() => instance, creation));
    }
    this.complete(this.#construct(creation), creation);
    return undefined;
  }

  destroy(instance: unknown, onFailure: FailureSink): unknown {
    return runThrough(this.wrappers, 'preDestroy', instance, () =>
      this.preDestroy(instance as object, onFailure),
    );
  }

  /** All that follows the constructor. */
  protected finishingSteps(constructed: () => object, creation: Creation): Step[] {
    const { engine, bean, wrappers } = this;
    const run = (step: 'inject' | 'postConstruct', work: (instance: object) => unknown): unknown =>
      this.#planned(
        runThrough(wrappers, step, constructed(), () => work(constructed())),
        creation,
      );
    const { witness } = creation.lifetime;
    return [
      witness
        ? () =>
            witness.inject(
              constructed(),
              (members) => run('inject', members),
              () => injectMembers(engine, bean, constructed(), creation),
            )
        : () => run('inject', (instance) => injectMembers(engine, bean, instance, creation)),
      () =>
        creation.restore
          ? creation.restore(constructed())
          : this.initializes &&
            withRequestContext(engine, () =>
              run('postConstruct', (instance) => this.postConstruct(instance)),
            ),
      () => this.complete(constructed(), creation),
    ];
  }

  protected postConstruct(instance: object): unknown {
    return runPostConstruct(this.bean, instance);
  }

  protected complete(instance: object, { lifetime }: Creation): void {
    lifetime.hold(instance, this.destroys ? this : undefined);
  }

  protected preDestroy(instance: object, onFailure: FailureSink): unknown {
    return runPreDestroy(this.bean, instance, onFailure);
  }

  #construct(creation: Creation): object {
    const { engine, bean } = this;
    // An extension has been there since the boot began.
    if (bean.role === 'extension') return engine.plan.extensions.get(bean.type.id)!;
    return Reflect.construct(this.type, supplyAll(engine, bean.constructorParameters, creation)) as object;
  }

  #planned(result: unknown, { restore }: Creation): unknown {
    if (!(result instanceof Promise)) return result;
    if (this.bean.async && !(restore && restoresAtOnce(this.engine, this.bean))) return result;
    result.catch(() => {});
    throw new SinterError(
      'bean-not-ready',
      `What wraps the creation of ${this.bean.label} returned a promise, but is not declared async.\nWrite "async", so that the container knows to wait.`,
    );
  }
}
