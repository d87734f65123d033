import { SinterError, type SyntheticBean } from '#api';
import type { Destructor } from '#contexts';
import { isBuiltInBean, simpleName, type Bean, type TypeId } from '#model';
import type { CreationHost } from '../hosts.js';
import { holdResult, type Creation, type Recipe } from './recipe.js';
import { supplyAll } from './supply.js';

export class SyntheticRecipe implements Recipe, Destructor {
  readonly #host: CreationHost;
  readonly #bean: Bean;
  readonly #definition: SyntheticBean<unknown>;

  constructor(host: CreationHost, bean: Bean) {
    this.#host = host;
    this.#bean = bean;
    this.#definition = isBuiltInBean(bean)
      ? serverBean(host, bean.types[0]!.id)
      : host.supplied.synthetics.get(bean)!;
  }

  get label(): string {
    return this.#bean.label;
  }

  create(creation: Creation): Promise<void> | undefined {
    const bean = this.#bean;
    if (bean.kind === 'synthetic' && bean.fromFramework)
      return holdResult(bean, creation, this.#host.supplied.fromFramework?.(bean, creation.point), undefined);
    const result = this.#definition.create(...supplyAll(this.#host, bean.dependencies, creation));
    if (!bean.async && result instanceof Promise && bean.types[0]?.id !== 'Promise') {
      this.#host.track(result.then((instance) => this.destroy(instance)));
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

/** A built-in bean whose object a server attaches to each of its requests. */
function serverBean({ scopes }: CreationHost, id: TypeId): SyntheticBean<unknown> {
  const create = (): object => {
    const attachment = scopes.request.activation()?.attachment;
    if (attachment) return attachment.resource(id);
    throw new SinterError(
      'context-not-active',
      `There is no ${simpleName(id)} here: this request context was not begun by an HTTP adapter.\n` +
        'Use it in a request that sinter-di/http, express, fastify or hono handles.',
    );
  };
  return { types: [], create };
}
