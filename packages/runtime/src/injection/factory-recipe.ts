import type { Lifetime } from '#contexts';
import type { FactoryBean, FactoryMethod } from '#model';
import type { Engine } from '../engine.js';
import { ownerFor, remember } from '../lookup/ownership.js';
import type { Creation, Given, Recipe } from './recipe.js';

/** Implements the F of `@CreatedWith<F>()`. The factory owns what it makes. */
export class FactoryRecipe implements Recipe {
  readonly #engine: Engine;
  readonly #bean: FactoryBean;

  constructor(engine: Engine, bean: FactoryBean) {
    this.#engine = engine;
    this.#bean = bean;
  }

  create({ lifetime }: Creation): undefined {
    const { methods } = this.#bean;
    const callable = methods.find(({ signature }) => signature.name === undefined);
    const factory = callable ? this.#implement(callable, lifetime) : {};
    for (const method of methods) {
      const { name } = method.signature;
      if (name === undefined) continue;
      Object.defineProperty(factory, name, {
        value: this.#implement(method, lifetime),
        enumerable: true,
        writable: true,
        configurable: true,
      });
    }
    lifetime.hold(factory, undefined);
  }

  #implement({ signature, product }: FactoryMethod, lifetime: Lifetime): (...args: unknown[]) => unknown {
    const engine = this.#engine;
    const live = engine.live(product);
    const parameters = signature.parameters.map(({ name }) =>
      product.constructorParameters.find((each) => each.name === name)!,
    );
    const start = (args: unknown[]): [Lifetime, undefined, Given] => {
      engine.assertOpen(this.#bean.label);
      return [
        ownerFor(engine, lifetime),
        undefined,
        new Map(
          parameters.map((parameter, index) => [
            parameter,
            signature.parameters[index]!.rest ? args.slice(index) : args[index],
          ]),
        ),
      ];
    };
    if (signature.async)
      return async (...args) => remember(engine, await live.createDependentAsync(...start(args)));
    return (...args) => remember(engine, live.createDependent(...start(args)));
  }
}
