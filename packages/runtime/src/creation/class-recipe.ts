import { SinterError } from '#api';
import { inTurn, type Destructor, type FailureSink, type Step } from '#contexts';
import { Annotations, isAsyncFunction, type Bean, type ClassBean } from '#model';
import { has } from '#resolution';
import type { CreationHost } from '../hosts.js';
import { checkCloseable, closeAfter } from './auto-close.js';
import type { Creation, Recipe } from './recipe.js';
import { injectMembers, runPostConstruct, runPreDestroy, supplyAll, withRequestContext } from './supply.js';
import { produceThrough, runThrough, type Wrappers } from './wrapping.js';

/** Whether the creation has a step to wait for. A context's hook may take the place of an async `@PostConstruct`. */
export function isAsyncCreation({ supplied }: CreationHost, bean: Bean, { lifetime }: Creation): boolean {
  if (!bean.async || bean.kind !== 'class' || !lifetime.hooks?.initialize) return bean.async;
  return (
    [...bean.injections, ...(bean.interception?.aroundConstruct.calls ?? [])].some((call) => call.async) ||
    supplied.stepWrappers.get(bean)?.some((wrapper) => isAsyncFunction(Reflect.get(wrapper, 'inject'))) ===
      true
  );
}

/** Makes a class bean that nothing intercepts. */
export class ClassRecipe implements Recipe, Destructor {
  protected readonly host: CreationHost;
  protected readonly bean: ClassBean;
  protected readonly type: Function;
  protected readonly wrappers: Wrappers;
  protected initializes: boolean;
  protected destroys: boolean;
  readonly #closes: boolean;

  constructor(host: CreationHost, bean: ClassBean) {
    this.host = host;
    this.bean = bean;
    this.type = host.loader.classOf(bean.type);
    this.wrappers = host.supplied.stepWrappers.get(bean);
    this.initializes =
      bean.postConstruct.length > 0 || this.wrappers?.some((wrapper) => 'postConstruct' in wrapper) === true;
    this.#closes = has(bean, Annotations.AutoClose);
    this.destroys =
      this.#closes ||
      bean.preDestroy.length > 0 ||
      this.wrappers?.some((wrapper) => 'preDestroy' in wrapper) === true;
  }

  get label(): string {
    return this.bean.label;
  }

  create(creation: Creation): Promise<void> | undefined {
    const { bean, wrappers } = this;
    if (wrappers || creation.lifetime.hooks || bean.injections.length > 0 || this.initializes) {
      const instance = produceThrough(wrappers, () => this.#construct(creation)) as object;
      return inTurn(this.finishingSteps(() => instance, creation));
    }
    this.complete(this.#construct(creation), creation);
    return undefined;
  }

  destroy(instance: unknown, onFailure: FailureSink): unknown {
    const callbacks = (): unknown => this.preDestroy(instance as object, onFailure);
    return runThrough(
      this.wrappers,
      'preDestroy',
      instance,
      this.#closes ? () => closeAfter(callbacks, instance, onFailure) : callbacks,
    );
  }

  /** All that follows the constructor. */
  protected finishingSteps(constructed: () => object, creation: Creation): Step[] {
    const { host, bean, wrappers } = this;
    const run = (step: 'inject' | 'postConstruct', work: (instance: object) => unknown): unknown =>
      this.#expected(
        runThrough(wrappers, step, constructed(), () => work(constructed())),
        creation,
      );
    const { hooks } = creation.lifetime;
    return [
      hooks
        ? () =>
            hooks.inject(
              constructed(),
              (members) => run('inject', members),
              () => injectMembers(host, bean, constructed(), creation),
            )
        : () => run('inject', (instance) => injectMembers(host, bean, instance, creation)),
      () =>
        hooks?.initialize
          ? hooks.initialize(constructed())
          : this.initializes &&
            withRequestContext(host, () => run('postConstruct', (instance) => this.postConstruct(instance))),
      () => this.complete(constructed(), creation),
    ];
  }

  protected postConstruct(instance: object): unknown {
    return runPostConstruct(this.bean, instance);
  }

  protected complete(instance: object, { lifetime }: Creation): void {
    if (this.#closes) checkCloseable(this.host, this.bean, instance);
    lifetime.hold(instance, this.destroys ? this : undefined);
  }

  protected preDestroy(instance: object, onFailure: FailureSink): unknown {
    return runPreDestroy(this.bean, instance, onFailure);
  }

  #construct(creation: Creation): object {
    const { host, bean } = this;
    // An extension has been there since the boot began.
    if (bean.role === 'extension') return host.supplied.extensions.get(bean.type.id)!;
    return Reflect.construct(this.type, supplyAll(host, bean.constructorParameters, creation)) as object;
  }

  #expected(result: unknown, creation: Creation): unknown {
    if (!(result instanceof Promise)) return result;
    if (isAsyncCreation(this.host, this.bean, creation)) return result;
    result.catch(() => {});
    throw new SinterError(
      'bean-not-ready',
      `What wraps the creation of ${this.bean.label} returned a promise, but is not declared async.\nWrite "async", so that the container knows to wait.`,
    );
  }
}
