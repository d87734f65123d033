// The beans, as providers of NestJS.
import { applicationsOf, classesImportedByProgram, classesLoadedByContainers, SinterError } from '#api';
import { Annotations, formatType, Types, type Bean, type Dependency } from '#model';
import { describeDependency, injects, targetsOf } from '#resolution';
import type { EmbeddedContainer } from '#runtime';
import {
  addLazyProvider,
  classOf,
  lookUp,
  setToken,
  slotsOfClass,
  tokensOf,
  TRANSIENT,
  type NestModule,
  type Provider,
  type Slot,
  type Token,
  type Wrapper,
} from './internals.js';

/** The tokens that points have been given. They stay on their classes, so all applications of a process share them. */
const pointTokens = new WeakMap<Function, Map<Slot['at'], symbol>>();

export class Exports {
  /** The beans behind each provider that this has made. */
  readonly targets = new Map<Wrapper, readonly Bean[]>();
  /** The beans that stand in another module's list, on which Nest calls the hooks itself. */
  readonly listed = new Set<Bean>();
  readonly #embedded: EmbeddedContainer;
  readonly #own: NestModule;
  readonly #gate: Token;
  readonly #prepare: (wrapper: Wrapper) => Promise<void>;
  readonly #discoverable = new Set<Token>();
  readonly #overrides = new Map<Bean, Token>();

  /** Each provider waits for the `gate`, and then for `prepare`. */
  constructor(
    embedded: EmbeddedContainer,
    own: NestModule,
    gate: Token,
    prepare: (wrapper: Wrapper) => Promise<void>,
  ) {
    this.#embedded = embedded;
    this.#own = own;
    this.#gate = gate;
    this.#prepare = prepare;
  }

  /** Provides whatever beans the wrapper asks for. */
  connect(wrapper: Wrapper, module: NestModule): void {
    const type = classOf(wrapper);
    if (type && type !== this.#own.metatype && this.#connectClass(wrapper, type, module)) return;
    for (const token of tokensOf(wrapper)) if (!lookUp(module, token)) this.provide(token);
  }

  /** Makes the bean that a class or a name stands for a provider. Returns that, if there is such a bean. */
  provide(token: Token): Wrapper | undefined {
    const known = this.#own.providers.get(token);
    const bean = known ? undefined : this.#beanFor(token);
    if (!bean) return known;
    const scope = bean.scope === Annotations.Dependent ? TRANSIENT : undefined;
    return this.#add({ provide: token, scope }, [bean], () => this.#embedded.referenceAsync(bean));
  }

  /** Shows the beans that have Nest's decorators to the libraries that look for those. */
  announce(): void {
    for (const bean of this.#embedded.plan.frameworkPlan!.announced) {
      if (this.listed.has(bean)) continue;
      const token = Symbol(bean.label);
      this.#discoverable.add(token);
      this.#add({ provide: token }, [bean], () => this.#embedded.referenceAsync(bean));
    }
  }

  isDiscoverable(token: Token): boolean {
    return this.#discoverable.has(token);
  }

  /** Lets `app.get()` find the named beans, and those whose classes have been loaded. */
  addForLookup(): void {
    const tokens = [
      ...classesImportedByProgram(),
      ...classesLoadedByContainers(),
      ...this.#embedded.resolver.named().keys(),
    ];
    const provided = new Set(this.listed);
    for (const token of tokens) {
      const bean = this.#own.providers.has(token) ? undefined : this.#beanFor(token);
      if (bean && !provided.has(bean))
        addLazyProvider(this.#own, token, () => this.#embedded.reference(bean));
    }
  }

  /** Called before `overrideProvider` takes effect. Returns whether the token is a bean's, and so has to be waited for. */
  noteOverride(token: Token, modules: readonly NestModule[]): boolean {
    const wrappers = modules.flatMap(({ providers }) => providers.get(token) ?? []);
    if (wrappers.some((wrapper) => !this.targets.has(wrapper))) return false;
    const bean = this.#beanFor(token) ?? (typeof token === 'string' ? this.#beanOfType(token) : undefined);
    if (!bean) return false;
    // Anew, so that it is neither transient nor waits for the gate.
    for (const wrapper of wrappers) this.targets.delete(wrapper);
    this.#own.addProvider({ provide: token, useFactory: () => undefined });
    this.#own.exports.add(token);
    this.#overrides.set(bean, token);
    return true;
  }

  applyOverrides(): void {
    for (const [bean, token] of this.#overrides)
      this.#embedded.override(bean, this.#own.providers.get(token)!.instance);
  }

  #add(provider: Provider, beans: readonly Bean[], get: () => Promise<{ instance: unknown }>): Wrapper {
    this.#own.addProvider({ ...provider, ...this.#factory(() => wrapper, get) });
    this.#own.exports.add(provider.provide);
    const wrapper: Wrapper = this.#own.providers.get(provider.provide)!;
    this.targets.set(wrapper, beans);
    return wrapper;
  }

  #factory(wrapper: () => Wrapper, get: () => Promise<{ instance: unknown }>): Omit<Provider, 'provide'> {
    return {
      inject: [this.#gate],
      useFactory: async () => (await this.#prepare(wrapper()), (await get()).instance),
    };
  }

  #beanFor(token: Token): Bean | undefined {
    const { translator, resolver } = this.#embedded;
    if (typeof token === 'string') return onlyBean(resolver.resolveName(token).settled);
    const id =
      typeof token === 'function' && token !== Object ? translator.classes.findQuietly(token) : undefined;
    return id === undefined
      ? undefined
      : onlyBean(resolver.resolve({ type: { id }, qualifiers: [] }).settled);
  }

  #beanOfType(key: string): Bean | undefined {
    const type = this.#embedded.translator.typeOf(key);
    return type.invalid === undefined
      ? onlyBean(this.#embedded.resolver.resolve({ type, qualifiers: [] }).settled)
      : undefined;
  }

  /** Returns true if the class is a bean, which Nest then gets in the place of constructing it. */
  #connectClass(wrapper: Wrapper, type: Function, module: NestModule): boolean {
    const { plan, translator, resolver } = this.#embedded;
    const annotations = applicationsOf(type);
    if (annotations.length === 0 && plan.frameworkPlan!.consumers.size === 0) return false;
    const id = translator.classes.findQuietly(type) ?? '';
    const bean = resolver
      .withRawType(id)
      .find((each): each is Bean => each.kind === 'class' && each.type.id === id);
    if (bean && module.controllers.get(wrapper.token) !== wrapper) {
      wrapper.mergeWith({
        provide: wrapper.token,
        ...this.#factory(
          () => wrapper,
          () => this.#embedded.referenceAsync(bean),
        ),
      });
      this.targets.set(wrapper, [bean]);
      this.listed.add(bean);
      return true;
    }
    const ignored = annotations.find(({ annotation }) =>
      ['interceptorBinding', 'scope', 'stereotype'].includes(annotation.definition.kind ?? ''),
    );
    if (ignored)
      throw new SinterError(
        'not-intercepted',
        `${type.name} has @${ignored.annotation.definition.label}, but Nest constructs it, so Sinter cannot act on that.\nMove that part to a bean that ${type.name} injects.`,
      );
    const slots = slotsOfClass(type);
    for (const point of plan.frameworkPlan!.consumers.get(id) ?? []) {
      const at = point.position ?? point.member;
      const slot = slots.find((each) => each.at === at);
      if (pointTokens.get(type)?.has(at) || this.#isForSinter(point, slot, module))
        this.#connectPoint(type, at, point);
    }
    return false;
  }

  /** Whether the point needs a token of its own. Otherwise Nest fills it, if need be with the bean of its class. */
  #isForSinter(point: Dependency, slot: Slot | undefined, module: NestModule): boolean {
    if (point.position !== undefined && point.member !== 'constructor') return false;
    if (slot?.explicit) return false;
    if (!slot || point.qualifiers.length > 0 || point.source !== 'bean') return true;
    const provided = lookUp(module, slot.token);
    if (provided && !this.targets.has(provided)) return false;
    const { resolved } = point;
    if (resolved) return this.#beanFor(slot.token) !== resolved || injects(resolved, Types.InjectionPoint);
    // Of a missing class, Nest's own message says more. A mocker may also supply it.
    const hasClass = typeof slot.token === 'function' && slot.token !== Object && slot.token !== Function;
    return !hasClass || this.#embedded.resolver.resolve(point).settled.length > 1;
  }

  #connectPoint(type: Function, at: number | string, point: Dependency): void {
    const tokens = pointTokens.get(type) ?? new Map<Slot['at'], symbol>();
    pointTokens.set(type, tokens);
    if (!tokens.has(at)) setToken(type, at, tokens.set(at, Symbol(formatType(point.type))).get(at));
    const provide = tokens.get(at);
    if (this.#own.providers.has(provide)) return;
    this.#add({ provide }, targetsOf(point, this.#embedded.resolver), () => {
      try {
        this.#embedded.requireResolved(point);
      } catch (error) {
        const { code, message } = error as SinterError;
        throw new SinterError(code, `Nest cannot be given ${describeDependency(point)}. ${message}`);
      }
      return this.#embedded.valueFor(point);
    });
  }
}

function onlyBean(
  settled: ReturnType<EmbeddedContainer['resolver']['resolve']>['settled'],
): Bean | undefined {
  const [bean, rival] = settled;
  return rival || !bean || bean.kind === 'removed' || (bean.kind === 'synthetic' && bean.fromFramework)
    ? undefined
    : bean;
}
