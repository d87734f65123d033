// Which of a class's functions are wrapped, and in what. The plan has those that the source declares. The rest show
// only at run time: what a mixin or another library's decorator has added, and fields that turn out to hold functions.
import { SinterError } from '#api';
import { isMethod, functionKindOf, type Method } from '#contexts';
import { readMembers } from '#loading';
import {
  problem,
  type AnnotatedType,
  type Bean,
  type InjectionPlan,
  type Interception,
  type InterceptorChain,
} from '#model';
import type { FullShape } from '#resolution';
import { describeBean } from '../descriptions.js';
import type { CreationHost } from '../hosts.js';
import { linksOf, type Chain } from './invocation.js';

export interface WrappedMethod extends Omit<Chain, 'finish'> {
  readonly async: boolean;
  /** The container calls it too, and that call is not intercepted. */
  readonly callback: boolean;
  /** Tells that the interceptors had to be left out. */
  readonly onSkipped?: (() => void) | undefined;
}

/** A class with interceptors. It need not be a bean. */
export interface InterceptionTarget extends InjectionPlan {
  readonly type: AnnotatedType;
  readonly interception: Interception;
  readonly bean?: Bean | undefined;
}

const NO_CHAIN: InterceptorChain = { calls: [], bindings: [] };

export class Coverage {
  readonly #host: CreationHost;
  readonly #subject: InterceptionTarget;
  readonly #class: Function;
  readonly #shape: FullShape;
  readonly #declared = new Map<string, WrappedMethod>();
  readonly #skipped = new Set<string>();

  constructor(host: CreationHost, subject: InterceptionTarget, type: Function) {
    this.#host = host;
    this.#subject = subject;
    this.#class = type;
    this.#shape = host.vocabulary.types.shapeOf(subject.type.id);
    const { methods, decorations } = subject.interception;
    const callbacks = [...subject.injections, ...subject.postConstruct, ...subject.preDestroy];
    for (const name of new Set([...methods.keys(), ...decorations.flatMap((each) => each.methods)])) {
      const chain = methods.get(name) ?? NO_CHAIN;
      const async = this.#shape.async.has(name);
      const callback = methods.has(name) && callbacks.some((call) => call.name === name);
      const isUnfit = callback && !async && chain.calls.some((call) => call.async);
      const onSkipped = isUnfit ? () => this.#warnOf([name]) : undefined;
      this.#declared.set(name, {
        ...this.link(name, isUnfit ? NO_CHAIN : chain),
        async,
        callback,
        onSkipped,
      });
    }
  }

  link(method: string, { calls, bindings }: InterceptorChain): Omit<Chain, 'finish'> {
    const place = { type: () => this.#class, member: method };
    const { bean } = this.#subject;
    return {
      method,
      bean: bean && (() => describeBean(this.#host, bean)),
      links: linksOf(this.#host, calls, this.#subject.interception.interceptors),
      binding: (annotation) => readMembers(this.#host.translator, bindings, annotation, place),
    };
  }

  isField(name: string): boolean {
    return this.#shape.fields.has(name);
  }

  methodsOf(prototype: object): WrappedMethod[] {
    const found = new Map<string, Method>();
    const boundary = this.#subject.interception.others.calls.length > 0 ? this.#boundary() : prototype;
    for (
      let layer = prototype;
      layer !== boundary && Reflect.getPrototypeOf(layer);
      layer = Reflect.getPrototypeOf(layer)!
    ) {
      for (const [name, { value }] of Object.entries(Object.getOwnPropertyDescriptors(layer)))
        if (name !== 'constructor' && isMethod(value) && !found.has(name)) found.set(name, value);
    }
    const declared = [...this.#declared.values()].filter(({ method }) => method in prototype);
    return [...declared, ...this.#undeclaredAmong([...found]).map(([method]) => method)];
  }

  fieldsAmong(fields: readonly [string, Method][]): [WrappedMethod, Method][] {
    const declared = fields.flatMap(([name, real]): [WrappedMethod, Method][] => {
      const method = this.#declared.get(name);
      return method ? [[method, real]] : [];
    });
    return [...declared, ...this.#undeclaredAmong(fields)];
  }

  /** Throws if a field with a binding of its own has not got a function by now. */
  requireFunctions(instance: object): void {
    for (const name of this.#subject.interception.methods.keys())
      if (!this.#shape.methods.has(name) && !isMethod(Reflect.get(instance, name)))
        this.refuse(`its field ${name} has a binding, but holds no function`);
  }

  refuse(reason: string): never {
    throw new SinterError(
      'not-intercepted',
      `${this.#subject.type.name} cannot be intercepted: ${reason}.\nDeclare what is to be intercepted as a method, and leave the instance unfrozen.`,
    );
  }

  #undeclaredAmong(functions: readonly [string, Method][]): [WrappedMethod, Method][] {
    const {
      interception: { others },
      injections,
    } = this.#subject;
    const shape = this.#shape;
    const candidates = functions.filter(
      ([name]) =>
        others.calls.length > 0 &&
        !shape.methods.has(name) &&
        !shape.private.has(name) &&
        !this.#declared.has(name) &&
        !injections.some((call) => call.name === name),
    );
    const isAsync = ([name, real]: [string, Method]): boolean =>
      shape.async.has(name) || functionKindOf(real) === 'AsyncFunction';
    const unfit = others.calls.some((call) => call.async) ? candidates.filter((each) => !isAsync(each)) : [];
    this.#warnOf(unfit.map(([name]) => name));
    return candidates
      .filter((each) => !unfit.includes(each))
      .map((each) => [{ ...this.link(each[0], others), async: isAsync(each), callback: false }, each[1]]);
  }

  /** The prototype of the package's class that stands at the top, if one does. Its methods are not the bean's business. */
  #boundary(): unknown {
    const { vocabulary, loader, translator } = this.#host;
    const top = vocabulary.types.lineage(this.#subject.type)[0]!.type;
    if (!top.superclass) return undefined;
    const own =
      top.unreadBase || top.mixin
        ? undefined
        : top.id === this.#subject.type.id
          ? this.#class
          : loader.exported(top, true);
    if (own) return Reflect.getPrototypeOf(own.prototype as object);
    return (
      translator.classes.evaluated(top.superclass.id, true, true)?.prototype ??
      (top.unreadBase ? undefined : this.#class.prototype)
    );
  }

  #warnOf(names: readonly string[]): void {
    const fresh = names.filter((name) => !this.#skipped.has(name) && this.#skipped.add(name));
    if (fresh.length === 0) return;
    const { type } = this.#subject;
    const message =
      `${fresh.map((name) => `${type.name}.${name}`).join(', ')} is not intercepted: an interceptor is async, and the function is not known to be.\n` +
      'Make it async or private, declare that it returns a Promise, or move the binding to the methods that need it.';
    this.#host.loader.onWarning(problem('not-intercepted', message, type));
  }
}
