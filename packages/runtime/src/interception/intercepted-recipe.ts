import { SinterError } from '#api';
import { inTurn, isThenable, type FailureSink, type Lifetime, type Members } from '#contexts';
import type { ClassBean, Interception, InterceptorChain } from '#model';
import type { CreationHost } from '../hosts.js';
import type { Creation } from '../creation/recipe.js';
import { runPostConstruct, runPreDestroy, supplyAll } from '../creation/supply.js';
import { readMembers } from '#loading';
import { InterceptedClass } from './intercepted-class.js';
import { Invocation, type Chain } from './invocation.js';
import { ClassRecipe } from '../creation/class-recipe.js';
import { produceThrough } from '../creation/wrapping.js';

const NO_CHAIN: InterceptorChain = { calls: [], bindings: [] };

/** Makes a class bean together with its interceptors and decorators, which are its dependents. */
export class InterceptedRecipe extends ClassRecipe {
  readonly #interception: Interception;
  readonly #class: InterceptedClass;

  constructor(host: CreationHost, bean: ClassBean, interception: Interception) {
    super(host, bean);
    this.#interception = interception;
    const { methods, decorations, postConstruct, preDestroy } = interception;
    this.initializes ||= postConstruct.calls.length > 0;
    this.destroys ||= preDestroy.calls.length > 0;
    const shape = host.vocabulary.types.shapeOf(bean.type.id);
    const names = new Set([...methods.keys(), ...decorations.flatMap((decoration) => decoration.methods)]);
    const wrapped = [...names].map((name) => ({
      ...this.#link(name, methods.get(name) ?? NO_CHAIN),
      async: shape.async.has(name),
    }));
    this.#class = new InterceptedClass(this.type, wrapped, decorations);
  }

  override create(creation: Creation): Promise<void> | undefined {
    const { host, bean } = this;
    const { aroundConstruct } = this.#interception;
    const interceptors = this.#interception.interceptors.map(
      (interceptor) =>
        ((creation.prepared?.get(interceptor) as Lifetime | undefined)?.instance ??
          host.live(interceptor).instance(creation.lifetime, creation.point)) as object,
    );
    let instance: object | undefined;
    const finish = (invocation: Invocation): object => {
      instance = produceThrough(this.wrappers, () =>
        Reflect.construct(this.#class.subclass, invocation.parameters),
      ) as object;
      this.#class.wrap(instance, interceptors);
      Invocation.setTarget(invocation, instance);
      return instance;
    };
    const construct = (): unknown => {
      const args = supplyAll(host, bean.constructorParameters, creation);
      const result = Invocation.run(
        new Invocation(
          { ...this.#link('constructor', aroundConstruct), finish },
          interceptors,
          undefined,
          args,
        ),
      );
      return aroundConstruct.calls.some((call) => call.async) ? result : undefined;
    };
    return inTurn([construct, ...this.finishingSteps(() => instance ?? this.#notConstructed(), creation)]);
  }

  protected override postConstruct(instance: object): unknown {
    return this.#around('postConstruct', instance, () => runPostConstruct(this.bean, instance));
  }

  protected override complete(instance: object, creation: Creation): void {
    this.#class.wrappingOf(instance)!.decorators = this.#createDecorators(instance, creation);
    super.complete(instance, creation);
  }

  protected override preDestroy(instance: object, onFailure: FailureSink): unknown {
    if (this.#interception.preDestroy.calls.length === 0) return super.preDestroy(instance, onFailure);
    return this.#around('preDestroy', instance, () => runPreDestroy(this.bean, instance));
  }

  /** Runs lifecycle callbacks in their chain, and waits for them even if an interceptor forgets to. */
  #around(step: 'postConstruct' | 'preDestroy', target: object, callbacks: () => unknown): unknown {
    let running: unknown;
    const chain = {
      ...this.#link(this.bean[step][0]?.name ?? step, this.#interception[step]),
      finish: () => (running = callbacks()),
    };
    const result = Invocation.run(
      new Invocation(chain, this.#class.wrappingOf(target)!.interceptors, target, []),
    );
    return isThenable(result) ? result : running;
  }

  #createDecorators(instance: object, { lifetime, point }: Creation): Members[] {
    return this.#interception.decorations.map(({ decorator }, position) => {
      const delegate = this.#class.delegateFor(instance, position) as Members;
      const injected = decorator.dependencies.find(({ source }) => source === 'delegate')!;
      const made = this.host.live(decorator).createDependent(lifetime, point, new Map([[injected, delegate]]))
        .instance as Members;
      if (decorator.type.abstract) {
        // Its abstract methods have no code, so its own calls of them go to the delegate.
        for (const name of this.host.vocabulary.types.shapeOf(injected.type.id).methods)
          made[name] ??= delegate[name];
      }
      return made;
    });
  }

  #link(method: string, { calls, bindings }: InterceptorChain): Omit<Chain, 'finish'> {
    const { translator } = this.host;
    const { interceptors } = this.#interception;
    const place = { type: () => this.type, member: method };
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
      `${this.bean.label} was not created: the @AroundConstruct of ${names} did not proceed.\nCall proceed(), or throw an error that says why not.`,
    );
  }
}
