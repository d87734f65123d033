import { inTurn, type Destructor, type FailureSink } from '#contexts';
import type { ClassBean } from '#model';
import type { Engine } from '../engine.js';
import type { Creation, Recipe } from './recipe.js';
import { injectMembers, runPostConstruct, runPreDestroy, supplyAll, withRequestContext } from './supply.js';

/** Makes a class bean that nothing intercepts. */
export class ClassRecipe implements Recipe, Destructor {
  readonly #engine: Engine;
  readonly #bean: ClassBean;
  readonly #type: Function;

  constructor(engine: Engine, bean: ClassBean) {
    this.#engine = engine;
    this.#bean = bean;
    this.#type = engine.plan.loader.classOf(bean.type);
  }

  create(creation: Creation): Promise<void> | undefined {
    const engine = this.#engine;
    const bean = this.#bean;
    const instance = Reflect.construct(
      this.#type,
      supplyAll(engine, bean.constructorParameters, creation),
    ) as object;
    const destructor = bean.preDestroy.length > 0 ? this : undefined;
    if (bean.injections.length === 0 && bean.postConstruct.length === 0 && !creation.restore) {
      creation.lifetime.hold(instance, destructor);
      return undefined;
    }
    return inTurn([
      () => injectMembers(engine, bean, instance, creation),
      () =>
        creation.restore
          ? creation.restore(instance)
          : bean.postConstruct.length > 0 &&
            withRequestContext(engine, () => runPostConstruct(bean, instance)),
      () => creation.lifetime.hold(instance, destructor),
    ]);
  }

  destroy(instance: unknown, onFailure: FailureSink): unknown {
    return runPreDestroy(this.#bean, instance as object, onFailure);
  }
}
