import { Lifetime, thenAlways, type Destructor } from '#contexts';
import type { ProducerBean } from '#model';
import type { Engine } from '../engine.js';
import { callWithSubject, callWithSubjectAsync, needsWaiting, receiverOf } from './container-call.js';
import { callMember, readMember } from './members.js';
import { holdResult, type Creation, type Recipe } from './recipe.js';
import { supplyAll } from './supply.js';
import { produceThrough, runThrough, type Wrappers } from './wrapping.js';

export class ProducerRecipe implements Recipe, Destructor {
  readonly #engine: Engine;
  readonly #bean: ProducerBean;
  readonly #wrappers: Wrappers;

  constructor(engine: Engine, bean: ProducerBean) {
    this.#engine = engine;
    this.#bean = bean;
    this.#wrappers = engine.plan.stepWrappers.get(bean);
  }

  create(creation: Creation): Promise<void> | undefined {
    const engine = this.#engine;
    const bean = this.#bean;
    const { declaringBean, producer } = bean;
    // A dependent bean that is made only to receive the call goes when the call ends.
    const given = creation.given?.get(declaringBean) as Lifetime | undefined;
    const forCall = given ?? new Lifetime();
    return thenAlways(
      () => {
        const receiver =
          (given?.instance as object | undefined) ?? receiverOf(engine, declaringBean, producer, forCall);
        const result = produceThrough(this.#wrappers, () =>
          producer.kind === 'field'
            ? readMember(receiver, producer)
            : callMember(receiver, producer, supplyAll(engine, producer.parameters, creation)),
        );
        return holdResult(
          bean,
          creation,
          result,
          bean.disposer || this.#wrappers?.some((wrapper) => 'dispose' in wrapper) ? this : undefined,
        );
      },
      () => engine.track(forCall.end(engine.onError)),
    );
  }

  destroy(instance: unknown): unknown {
    const { declaringBean, disposer } = this.#bean;
    return runThrough(this.#wrappers, 'dispose', instance, () => {
      if (!disposer) return undefined;
      const call = needsWaiting(this.#engine, declaringBean, disposer)
        ? callWithSubjectAsync
        : callWithSubject;
      return call(this.#engine, declaringBean, disposer, instance);
    });
  }
}
