import type { Lifetime } from '#contexts';
import type { FactoryBean, FactoryMethod } from '#model';
import type { CreationHost } from '../hosts.js';
import { ownerFor, remember } from './ownership.js';
import type { Creation, PreparedValues, Recipe } from './recipe.js';

/** Implements the F of `@CreatedWith<F>()`. The factory owns what it makes. */
export class FactoryRecipe implements Recipe {
  readonly #host: CreationHost;
  readonly #bean: FactoryBean;

  constructor(host: CreationHost, bean: FactoryBean) {
    this.#host = host;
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
    const host = this.#host;
    const live = host.live(product);
    const parameters = signature.parameters.map(({ name }) =>
      product.constructorParameters.find((each) => each.name === name)!,
    );
    const start = (args: unknown[]): [Lifetime, undefined, PreparedValues] => {
      host.assertOpen(this.#bean.label);
      return [
        ownerFor(host, lifetime),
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
      return async (...args) => remember(host, await live.createDependentAsync(...start(args)));
    return (...args) => remember(host, live.createDependent(...start(args)));
  }
}
