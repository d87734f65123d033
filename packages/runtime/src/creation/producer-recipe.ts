import { inTurn, Lifetime, thenAlways, type Destructor, type FailureSink } from '#contexts';
import { Annotations, type ProducerBean } from '#model';
import { has } from '#resolution';
import { checkCloseable, closeAfter } from './auto-close.js';
import type { CreationHost } from '../hosts.js';
import { callWithSubject, callWithSubjectAsync, needsWaiting, receiverOf } from './container-call.js';
import { callMember, readMember } from '#loading';
import { holdResult, type Creation, type Recipe } from './recipe.js';
import { supplyAll } from './supply.js';
import { produceThrough, runThrough, type Wrappers } from './wrapping.js';

export class ProducerRecipe implements Recipe, Destructor {
  readonly #host: CreationHost;
  readonly #bean: ProducerBean;
  readonly #wrappers: Wrappers;
  readonly #closes: boolean;

  constructor(host: CreationHost, bean: ProducerBean) {
    this.#host = host;
    this.#bean = bean;
    this.#wrappers = host.supplied.stepWrappers.get(bean);
    this.#closes = has(bean, Annotations.AutoClose);
  }

  get label(): string {
    return this.#bean.label;
  }

  create(creation: Creation): Promise<void> | undefined {
    const host = this.#host;
    const bean = this.#bean;
    const { declaringBean, producer } = bean;
    // A dependent bean that is made only to receive the call goes when the call ends.
    const prepared = creation.prepared?.get(declaringBean) as Lifetime | undefined;
    const forCall = prepared ?? new Lifetime();
    return thenAlways(
      () => {
        const receiver =
          (prepared?.instance as object | undefined) ?? receiverOf(host, declaringBean, producer, forCall);
        const result = produceThrough(this.#wrappers, () =>
          producer.kind === 'field'
            ? readMember(receiver, producer)
            : callMember(receiver, producer, supplyAll(host, producer.parameters, creation)),
        );
        const holding = holdResult(
          bean,
          creation,
          result,
          this.#closes || bean.disposer || this.#wrappers?.some((wrapper) => 'dispose' in wrapper)
            ? this
            : undefined,
        );
        return this.#closes
          ? inTurn([() => holding, () => checkCloseable(host, bean, creation.lifetime.instance)])
          : holding;
      },
      () => host.track(forCall.end(host.onError)),
    );
  }

  destroy(instance: unknown, onFailure: FailureSink): unknown {
    const { declaringBean, disposer } = this.#bean;
    const dispose = (): unknown => {
      if (!disposer) return undefined;
      const call = needsWaiting(this.#host, declaringBean, disposer) ? callWithSubjectAsync : callWithSubject;
      return call(this.#host, declaringBean, disposer, instance);
    };
    return runThrough(
      this.#wrappers,
      'dispose',
      instance,
      this.#closes ? () => closeAfter(dispose, instance, onFailure) : dispose,
    );
  }
}
