// An intercepted instance has one more prototype, which overrides the wrapped methods. So its calls to itself are
// intercepted too, its `#private` members keep working, and its class is untouched.
import {
  defineMethod,
  descriptorIn,
  HOT,
  isMethod,
  mimic,
  sourceOf,
  type Members,
  type Method,
} from '#contexts';
import type { Decoration } from '#model';
import { isCalledByContainer } from '../creation/supply.js';
import { Decorations } from './decoration.js';
import { generateChain } from './generated-chain.js';
import { Invocation, type Chain } from './invocation.js';
import type { Coverage, WrappedMethod } from './coverage.js';
import { Scaffold } from './scaffold.js';
import { Wrapped, type WrappingState } from './wrapping-state.js';

export class InterceptedClass {
  /** The prototype that an instance gets once it has been constructed. It holds the methods' wrappers. */
  readonly prototype: object;
  readonly #real: Members;
  readonly #coverage: Coverage;
  readonly #decorations: Decorations;
  readonly #isShared: boolean;
  readonly #wrapped = new Set<string>();
  readonly #fieldWrappers = new WeakSet<Function>();
  #scaffold: Scaffold | undefined;
  #underConstruction = 0;
  /** The interceptors of the newest instance. They guard a call whose `this` is no instance, such as another library's `Proxy` of one. */
  #lastInterceptors: readonly object[] = [];

  /** `isShared` says that the class's bean has one instance for the container. */
  constructor(real: object, coverage: Coverage, decorations: readonly Decoration[], isShared: boolean) {
    this.#isShared = isShared;
    this.#real = real as Members;
    this.#coverage = coverage;
    this.#decorations = new Decorations(real, decorations);
    this.prototype = Object.create(real) as object;
    defineMethod(this.prototype, 'constructor', real.constructor);
    for (const [name, accessor] of this.#decorations.accessors)
      Object.defineProperty(this.prototype, name, accessor);
    for (const method of coverage.methodsOf(real)) this.#override(method);
  }

  /** Calls that the constructor makes are not intercepted. */
  construct(type: Function, args: unknown[]): object {
    this.#scaffold ??= new Scaffold(type, this.prototype);
    this.#underConstruction++;
    try {
      return Reflect.construct(this.#scaffold.subclass, args) as object;
    } finally {
      this.#underConstruction--;
    }
  }

  /** Whether it has this class's wrappers, or would inherit from what they wrap. */
  fits(instance: object): boolean {
    return [this.#real, this.prototype, this.#scaffold?.subclass.prototype].includes(
      Reflect.getPrototypeOf(instance),
    );
  }

  /** Starts intercepting. `given` are the constructor's arguments, which stay what they are. */
  wrap(instance: object, interceptors: readonly object[], given: readonly unknown[]): void {
    // A function that stands in for the class, or a framework, has made it without the wrappers.
    const isForeign = Reflect.getPrototypeOf(instance) === this.#real;
    const isMoved =
      (isForeign || !this.#scaffold?.isChanged()) && Reflect.setPrototypeOf(instance, this.prototype);
    if (isForeign && !isMoved) this.#coverage.refuse('its instance is frozen');
    const { fields = new Map<string, Method>() } = unfinished.get(instance) ?? {};
    Wrapped.attach(instance, { owner: this, interceptors, decorators: [], fields, decorating: new Set() });
    this.#lastInterceptors = interceptors;
    this.wrapFields(instance, given, isForeign);
  }

  /** Wraps the functions that the instance has as its own, and that are not wrapped yet. */
  wrapFields(instance: object, given: readonly unknown[], isForeign = false): void {
    const found: [string, Method][] = [];
    for (const name of Object.getOwnPropertyNames(instance)) {
      const overrides = name in this.#real;
      // `this.m = this.m.bind(this)` has bound the wrapper itself.
      if (overrides && !isForeign && !this.#coverage.isField(name)) continue;
      const value: unknown = this.#wrapped.has(name)
        ? Reflect.get(instance, name)
        : descriptorIn(instance, name)!.value;
      if (isMethod(value) && !this.#fieldWrappers.has(value) && !given.includes(value) && !sourceOf(value))
        found.push([name, value]);
    }
    for (const [method, real] of this.#coverage.fieldsAmong(found)) this.#wrapField(instance, method, real);
  }

  delegateFor(instance: object, position: number): object {
    return this.#decorations.delegateFor(instance, position, (name) => this.#wrapped.has(name));
  }

  #override(method: WrappedMethod): void {
    const name = method.method;
    const real = this.#real;
    const descriptor = descriptorIn(real, name)!;
    this.#wrapped.add(name);
    if (!descriptor.get) {
      const finish: Chain['finish'] = ({ target, parameters }) =>
        (real[name] as Method).apply(target, parameters);
      defineMethod(
        this.prototype,
        name,
        mimic(this.#wrapperOf(method, finish, true), descriptor.value as Method),
      );
      return;
    }
    // A decorator has made the method an accessor, which gives each instance a function of its own.
    const wrapField = this.#wrapField.bind(this);
    Object.defineProperty(this.prototype, name, {
      ...descriptor,
      get(this: object) {
        const value: unknown = Reflect.get(real, name, this);
        return isMethod(value) && !Object.hasOwn(this, 'constructor')
          ? wrapField(this, method, value)
          : value;
      },
    });
  }

  #wrapField(instance: object, method: WrappedMethod, real: Method): Method {
    const name = method.method;
    const wrapper = this.#wrapperOf(method, ({ target, parameters }) => real.apply(target, parameters));
    const bound: Method = (...args) => wrapper.apply(instance, args);
    // A client or a memoized function has state in its properties, which a copy would not follow.
    const value = mimic(
      Object.keys(real).length > 0 ? new Proxy(real, { apply: (_, __, args) => bound(...args) }) : bound,
      real,
    );
    const enumerable = Object.prototype.propertyIsEnumerable.call(instance, name);
    const isWritable = descriptorIn(instance, name)?.writable === true && Object.hasOwn(instance, name);
    if (
      !Reflect.defineProperty(
        instance,
        name,
        isWritable ? { value } : { value, enumerable, writable: true, configurable: true },
      )
    )
      this.#coverage.refuse(`its field ${name} is read-only`);
    if (!Wrapped.stateOf(instance) && !unfinished.has(instance))
      unfinished.set(instance, { fields: new Map() });
    (Wrapped.stateOf(instance) ?? unfinished.get(instance)!).fields.set(name, real);
    this.#wrapped.add(name);
    this.#fieldWrappers.add(value);
    return value;
  }

  /** With `isOfClass`, the wrapper is for a method of the prototype, and gets generated code once it is hot. */
  #wrapperOf(method: WrappedMethod, own: Chain['finish'], isOfClass = false): Method {
    const { method: name, links, async, callback, onSkipped } = method;
    const decorations = this.#decorations;
    const finish: Chain['finish'] = decorations.covers(name)
      ? ({ target, parameters }) => decorations.call(target, name, parameters)
      : own;
    const chain: Chain = {
      method: name,
      links,
      bean: method.bean,
      binding: (annotation) => method.binding(annotation),
      finish,
    };
    const direct = (target: object, args: unknown[]): unknown => own(new Invocation(chain, [], target, args));
    const stray = (target: object, args: unknown[]): unknown =>
      this.#underConstruction > 0 ||
      (this.#lastInterceptors.length === 0 && links.some(({ slot }) => slot >= 0))
        ? direct(target, args)
        : Invocation.run(new Invocation(chain, this.#lastInterceptors, target, args));
    const { prototype } = this;

    const real = isOfClass && finish === own ? this.#real : undefined;
    const isShared = this.#isShared;
    let calls = 0;

    function general(target: object, args: unknown[]): unknown {
      const state = Wrapped.stateOf(target);
      if (state === undefined || state.owner.prototype !== prototype) return stray(target, args);
      if (++calls === HOT && real) {
        const only = isShared ? { target, interceptors: state.interceptors } : undefined;
        enter = generateChain(chain, real, prototype, only, general) ?? general;
      }
      return Invocation.run(new Invocation(chain, state.interceptors, target, args));
    }
    let enter = general;

    function intercepted(this: object, ...args: unknown[]): unknown {
      return enter(this, args);
    }
    // A synchronous interceptor may throw, or answer from a cache. The caller still expects a promise.
    function interceptedAsync(this: object, ...args: unknown[]): unknown {
      try {
        return Promise.resolve(intercepted.apply(this, args));
      } catch (error) {
        return Promise.reject(error as Error);
      }
    }
    const wrapper = (async ? interceptedAsync : intercepted) as Method;
    if (!callback) return wrapper;
    return function (this: object, ...args) {
      if (isCalledByContainer(this, name)) return direct(this, args);
      onSkipped?.();
      return wrapper.apply(this, args);
    };
  }
}

/** The fields that were wrapped while their instance was under construction. */
const unfinished = new WeakMap<object, Pick<WrappingState, 'fields'>>();
