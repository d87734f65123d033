import { SinterError } from '#api';
import {
  inTurn,
  isThenable,
  type Destructor,
  type FailureSink,
  type Lifetime,
  type Members,
} from '#contexts';
import type { ClassBean, Interception, InterceptorChain } from '#model';
import type { Engine } from '../engine.js';
import type { Creation, Recipe } from '../injection/recipe.js';
import {
  injectMembers,
  runPostConstruct,
  runPreDestroy,
  supplyAll,
  withRequestContext,
} from '../injection/supply.js';
import { readMembers } from '../loading/annotation-members.js';
import { InterceptedClass, type Wrapping } from './intercepted-class.js';
import { Invocation, type Chain } from './invocation.js';

const NO_CHAIN: InterceptorChain = { calls: [], bindings: [] };

/** Makes a class bean together with its interceptors and decorators, which are its dependents. */
export class InterceptedRecipe implements Recipe, Destructor {
  readonly #engine: Engine;
  readonly #bean: ClassBean;
  readonly #interception: Interception;
  readonly #class: InterceptedClass;

  constructor(engine: Engine, bean: ClassBean, interception: Interception) {
    this.#engine = engine;
    this.#bean = bean;
    this.#interception = interception;
    const { methods, decorations } = interception;
    const shape = engine.plan.vocabulary.types.shapeOf(bean.type.id);
    const names = new Set([...methods.keys(), ...decorations.flatMap((decoration) => decoration.methods)]);
    const wrapped = [...names].map((name) => ({
      ...this.#link(name, methods.get(name) ?? NO_CHAIN),
      async: shape.async.has(name),
    }));
    this.#class = new InterceptedClass(engine.plan.loader.classOf(bean.type), wrapped, decorations);
  }

  create(creation: Creation): Promise<void> | undefined {
    const engine = this.#engine;
    const bean = this.#bean;
    const { aroundConstruct, postConstruct, preDestroy } = this.#interception;
    const interceptors = this.#interception.interceptors.map(
      (interceptor) =>
        ((creation.given?.get(interceptor) as Lifetime | undefined)?.instance ??
          engine.live(interceptor).instance(creation.lifetime, creation.point)) as object,
    );
    let instance: object | undefined;
    let wrapping: Wrapping;
    const construct = (invocation: Invocation): object => {
      instance = Reflect.construct(this.#class.subclass, invocation.parameters) as object;
      wrapping = this.#class.wrap(instance, interceptors);
      Invocation.setTarget(invocation, instance);
      return instance;
    };
    const args = supplyAll(engine, bean.constructorParameters, creation);
    const initialize = (): unknown =>
      this.#around(
        bean.postConstruct[0]?.name ?? 'postConstruct',
        postConstruct,
        interceptors,
        instance!,
        () => runPostConstruct(bean, instance!),
      );
    return inTurn([
      () => {
        const chain = { ...this.#link('constructor', aroundConstruct), finish: construct };
        const result = Invocation.run(new Invocation(chain, interceptors, undefined, args));
        return aroundConstruct.calls.some((call) => call.async) ? result : undefined;
      },
      () => injectMembers(engine, bean, instance ?? this.#notConstructed(), creation),
      () =>
        creation.restore
          ? creation.restore(instance!)
          : bean.postConstruct.length + postConstruct.calls.length > 0 &&
            withRequestContext(engine, initialize),
      () => {
        wrapping.decorators = this.#createDecorators(instance!, creation);
        creation.lifetime.hold(
          instance,
          bean.preDestroy.length + preDestroy.calls.length > 0 ? this : undefined,
        );
      },
    ]);
  }

  destroy(instance: unknown, onFailure: FailureSink): unknown {
    const target = instance as object;
    const bean = this.#bean;
    const { preDestroy } = this.#interception;
    if (preDestroy.calls.length === 0) return runPreDestroy(bean, target, onFailure);
    const { interceptors } = this.#class.wrappingOf(target)!;
    return this.#around(bean.preDestroy[0]?.name ?? 'preDestroy', preDestroy, interceptors, target, () =>
      runPreDestroy(bean, target),
    );
  }

  /** Runs lifecycle callbacks in their chain, and waits for them even if an interceptor forgets to. */
  #around(
    name: string,
    chain: InterceptorChain,
    interceptors: readonly object[],
    target: object,
    callbacks: () => Promise<void> | undefined,
  ): unknown {
    let running: Promise<void> | undefined;
    const result = Invocation.run(
      new Invocation(
        { ...this.#link(name, chain), finish: () => (running = callbacks()) },
        interceptors,
        target,
        [],
      ),
    );
    return isThenable(result) ? result : running;
  }

  #createDecorators(instance: object, { lifetime, point }: Creation): Members[] {
    return this.#interception.decorations.map(({ decorator }, position) => {
      const delegate = this.#class.delegateFor(instance, position) as Members;
      const injected = decorator.dependencies.find(({ source }) => source === 'delegate')!;
      const made = this.#engine
        .live(decorator)
        .createDependent(lifetime, point, new Map([[injected, delegate]])).instance as Members;
      if (decorator.type.abstract) {
        // Its abstract methods have no code, so its own calls of them go to the delegate.
        for (const name of this.#engine.plan.vocabulary.types.shapeOf(injected.type.id).methods)
          made[name] ??= delegate[name];
      }
      return made;
    });
  }

  #link(method: string, { calls, bindings }: InterceptorChain): Omit<Chain, 'finish'> {
    const { loader, translator } = this.#engine.plan;
    const { interceptors } = this.#interception;
    const place = { type: () => loader.classOf(this.#bean.type), member: method };
    return {
      method,
      links: calls.map(({ interceptor, owner, method: name }) => ({
        owner,
        name,
        slot: interceptor ? interceptors.indexOf(interceptor) : -1,
      })),
      binding: (annotation) => readMembers(translator, bindings, annotation, place),
    };
  }

  #notConstructed(): never {
    const names = this.#interception.aroundConstruct.calls
      .map(({ interceptor }) => interceptor!.label)
      .join(' or ');
    throw new SinterError(
      'not-constructed',
      `${this.#bean.label} was not created: the @AroundConstruct of ${names} did not proceed.\nCall proceed(), or throw an error that says why not.`,
    );
  }
}
