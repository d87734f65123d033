import { SinterError } from '#api';
import { isThenable, type Lifetime, type Members } from '#contexts';
import type { Bean } from '#model';
import type { Creation } from '../creation/recipe.js';
import { isApplicationWide } from '#resolution';
import type { CreationHost } from '../hosts.js';
import { Coverage, type InterceptionTarget } from './coverage.js';
import { InterceptedClass } from './intercepted-class.js';
import { Invocation } from './invocation.js';
import { Wrapped } from './wrapping-state.js';

/** A constructor call that interceptors may delay. */
export interface Construction {
  /** What to wait for, if one of them is async. */
  start(args: unknown[]): unknown;
  instance(): object;
  /** Ends the wrapping, once the instance is initialized. */
  finish(): void;
}

/** Takes the instances of one class through their interceptors and decorators, which are their dependents. */
export class InterceptedType {
  readonly #host: CreationHost;
  readonly #subject: InterceptionTarget;
  readonly #type: Function;
  readonly #coverage: Coverage;
  /** The first is for the class's own prototype. A constructor may return an object with another. */
  readonly #classes: InterceptedClass[] = [];

  constructor(host: CreationHost, subject: InterceptionTarget, type: Function) {
    this.#host = host;
    this.#subject = subject;
    this.#type = type;
    this.#coverage = new Coverage(host, subject, type);
    this.#addClass(type.prototype as object);
  }

  construction(creation: Creation, produce: (construct: () => object) => object): Construction {
    const { aroundConstruct } = this.#subject.interception;
    const interceptors = this.#interceptorsFor(creation);
    let instance: object | undefined;
    let given: unknown[] = [];
    const finish = (invocation: Invocation): object => {
      given = invocation.parameters;
      instance = produce(() => this.#classes[0]!.construct(this.#type, given));
      this.#classOf(instance).wrap(instance, interceptors, given);
      Invocation.setTarget(invocation, instance);
      return instance;
    };
    return {
      start: (args) => {
        const chain = { ...this.#coverage.link('constructor', aroundConstruct), finish };
        const result = Invocation.run(new Invocation(chain, interceptors, undefined, args));
        return aroundConstruct.calls.some((call) => call.async) ? result : undefined;
      },
      instance: () => instance ?? this.#notConstructed(),
      finish: () => {
        (Wrapped.stateOf(instance)!.owner as InterceptedClass).wrapFields(instance!, given);
        this.#coverage.requireFunctions(instance!);
      },
    };
  }

  /** Intercepts an object that was constructed elsewhere. */
  adopt(instance: object, creation: Creation): void {
    if (!Wrapped.stateOf(instance))
      this.#classOf(instance).wrap(instance, this.#interceptorsFor(creation), []);
  }

  /** Runs lifecycle callbacks in their chain, and waits for them even if an interceptor forgets to. */
  around(step: 'postConstruct' | 'preDestroy', target: object, callbacks: () => unknown): unknown {
    const state = Wrapped.stateOf(target);
    if (!state) return callbacks();
    let running: unknown;
    const chain = {
      ...this.#coverage.link(this.#subject[step][0]?.name ?? step, this.#subject.interception[step]),
      finish: () => (running = callbacks()),
    };
    const result = Invocation.run(new Invocation(chain, state.interceptors, target, []));
    return isThenable(result) ? result : running;
  }

  decorate(instance: object, { lifetime, point }: Creation): void {
    const { types } = this.#host.vocabulary;
    const state = Wrapped.stateOf(instance)!;
    state.decorators = this.#subject.interception.decorations.map(({ decorator }, position) => {
      const delegate = (state.owner as InterceptedClass).delegateFor(instance, position) as Members;
      const injected = decorator.dependencies.find(({ source }) => source === 'delegate')!;
      const made = this.#host
        .live(decorator)
        .createDependent(lifetime, point, new Map([[injected, delegate]])).instance as Members;
      if (!decorator.type.abstract) return made;
      // A decorator's abstract methods have no code, so its own calls of them go to the delegate.
      for (const name of [
        ...types.shapeOf(injected.type.id).methods,
        ...types.shapeOf(decorator.type.id).abstract,
      ])
        made[name] ??= delegate[name];
      return made;
    });
  }

  #interceptorsFor({ prepared, lifetime, point }: Creation): object[] {
    return this.#subject.interception.interceptors.map(
      (each) =>
        ((prepared?.get(each) as Lifetime | undefined)?.instance ??
          this.#host.live(each).instance(lifetime, point)) as object,
    );
  }

  #classOf(instance: object): InterceptedClass {
    return (
      this.#classes.find((each) => each.fits(instance)) ??
      this.#addClass(Reflect.getPrototypeOf(instance) ?? Object.prototype)
    );
  }

  #addClass(prototype: object): InterceptedClass {
    const subject = this.#subject;
    const isShared = 'scope' in subject && isApplicationWide(subject as Bean);
    const made = new InterceptedClass(prototype, this.#coverage, subject.interception.decorations, isShared);
    if (this.#classes.length < MAX_PROTOTYPES) this.#classes.push(made);
    return made;
  }

  #notConstructed(): never {
    const names = this.#subject.interception.aroundConstruct.calls
      .map(({ interceptor }) => interceptor!.label)
      .join(' or ');
    throw new SinterError(
      'not-constructed',
      `${this.#subject.type.name} was not created: the @AroundConstruct of ${names} did not proceed.\nCall proceed(), or throw an error that says why not.`,
    );
  }
}

/** A constructor that gives each instance a prototype of its own must not fill the memory. */
const MAX_PROTOTYPES = 8;
