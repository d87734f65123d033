import { SinterError, type SyntheticBean } from '#api';
import type { Destructor } from '#contexts';
import type { Bean } from '#model';
import type { Engine } from '../engine.js';
import { holdResult, type Creation, type Recipe } from './recipe.js';
import { supplyAll } from './supply.js';

export class SyntheticRecipe implements Recipe, Destructor {
  readonly #engine: Engine;
  readonly #bean: Bean;
  readonly #definition: SyntheticBean<unknown>;

  constructor(engine: Engine, bean: Bean) {
    this.#engine = engine;
    this.#bean = bean;
    this.#definition = engine.plan.synthetics.get(bean)!;
  }

  create(creation: Creation): Promise<void> | undefined {
    const bean = this.#bean;
    const result = this.#definition.create(...supplyAll(this.#engine, bean.dependencies, creation));
    if (!bean.async && result instanceof Promise && bean.types[0]?.id !== 'Promise') {
      this.#engine.track(result.then((instance) => this.destroy(instance)));
      throw new SinterError(
        'bean-not-ready',
        `The create function of the ${bean.label} returned a promise, but is not declared async.\nWrite "async create()", so that the container knows to wait.`,
      );
    }
    return holdResult(bean, creation, result, 'destroy' in this.#definition ? this : undefined);
  }

  destroy(instance: unknown): unknown {
    return this.#definition.destroy?.(instance);
  }
}
