import { SinterError } from '#api';
import {
  AmbientContext,
  HOT,
  Lifetime,
  RequestBoundContext,
  withBorrowedContexts,
  type Cell,
  type Contextual,
  type Frame,
  type InstanceStore,
  type StoreProvider,
} from '#contexts';
import { Annotations, simpleName, type Bean } from '#model';
import { has, isApplicationWide, MAX_NESTING } from '#resolution';
import type { BeanHost } from '../hosts.js';
import { InterceptedRecipe } from '../interception/intercepted-recipe.js';
import { BEAN_CREATED, publishCreation } from '../diagnostics.js';
import { BeanProxy } from './bean-proxy.js';
import { ClassRecipe, isAsyncCreation } from '../creation/class-recipe.js';
import { FactoryRecipe } from '../creation/factory-recipe.js';
import { generateFactory } from '../creation/generated-factory.js';
import { createAsyncDependencies, createFromTheBottomUp, loadAhead } from '../creation/preparation.js';
import { ProducerRecipe } from '../creation/producer-recipe.js';
import type { Creation, PreparedValues, Point, Recipe } from '../creation/recipe.js';
import { SyntheticRecipe } from '../creation/synthetic-recipe.js';

/** A value in a box, so that a promise does not take a bean with a `then` method for another promise. */
export interface Held {
  readonly instance: unknown;
}

/** The depth from which shared beans are created from the bottom up. */
const SHALLOW = 50;
/** How many creations are on the call stack. */
let nesting = 0;

/** A bean in a running container: it hands out references, and makes instances for its context. */
export class LiveBean implements Contextual {
  readonly host: BeanHost;
  readonly bean: Bean;
  readonly dependent: boolean;
  readonly normal: boolean;
  /** There is one instance for the container. */
  readonly shared: boolean;
  /** The ambient frames alone decide which instance of the bean is current. */
  readonly followsFrames: boolean;
  readonly replaceable: boolean;
  /** The reference, once it is known and the same for everyone: a client proxy or a singleton. */
  constant: unknown;
  /** Generated code that makes an instance which needs no owner. */
  factory: (() => unknown) | undefined;
  /** How many `withReplacement` calls for it are under way. */
  replacements = 0;
  /** A test has put another object in its place for good. */
  overridden = false;
  readonly #cell: Cell | undefined;
  readonly #provider: StoreProvider | undefined;
  #proxy: BeanProxy | undefined;
  #recipe: Recipe | undefined;
  /** Generated code like `factory`, for a bean that each of many contexts makes anew. */
  #contextFactory: (() => unknown) | undefined;
  #creations = 0;
  #compiled = false;

  constructor(host: BeanHost, bean: Bean) {
    this.host = host;
    this.bean = bean;
    this.dependent = bean.scope === Annotations.Dependent;
    this.normal = host.vocabulary.annotations.isNormalScope(bean.scope);
    this.replaceable = this.normal || has(bean, Annotations.Replaceable);
    this.shared = isApplicationWide(bean);
    if (this.shared) this.#cell = host.shared.cellOf(this);
    else if (!this.dependent) this.#provider = host.scopes.providerOf(bean.scope);
    this.followsFrames =
      this.#provider instanceof AmbientContext && !(this.#provider instanceof RequestBoundContext);
  }

  get label(): string {
    return this.bean.label;
  }

  /** What an injection point receives. A dependent belongs to `owner`. */
  reference(owner: Lifetime, point?: Point): unknown {
    if (this.constant !== undefined) return this.constant;
    if (this.normal) return (this.constant = (this.#proxy = new BeanProxy(this)).create());
    return this.referenceTo(this.instance(owner, point));
  }

  /** Gives the bean's reference once the instance behind it is ready. */
  async referenceAsync(owner: Lifetime, point?: Point): Promise<Held> {
    if (!this.normal)
      return { instance: this.referenceTo((await this.instanceAsync(owner, point)).instance) };
    if (this.needsWaiting()) await this.instanceAsync(owner);
    else await this.#loadAhead();
    return { instance: this.reference(owner) };
  }

  /** The reference to an instance of a pseudo-scoped bean. */
  referenceTo(instance: unknown): unknown {
    if (this.constant !== undefined) return this.constant;
    const reference =
      this.replaceable && instance !== undefined && instance !== null
        ? new BeanProxy(this, instance).create()
        : instance;
    if (this.#cell) this.constant = reference;
    return reference;
  }

  /** The instance itself, never a proxy. */
  instance(owner: Lifetime, point?: Point): unknown {
    if (!this.dependent) return this.cell().get();
    return this.factory ? this.factory() : this.createDependent(owner, point).instance;
  }

  async instanceAsync(owner: Lifetime, point?: Point): Promise<Held> {
    if (this.dependent) return this.createDependentAsync(owner, point);
    if (this.needsWaiting()) await this.cell().ready();
    else await this.#loadAhead();
    return { instance: this.cell().get() };
  }

  createDependent(owner: Lifetime, point?: Point, prepared?: PreparedValues): Lifetime {
    const lifetime = new Lifetime(owner);
    this.#createNow({ lifetime, point, prepared });
    if (++this.#creations === HOT) this.compile();
    return lifetime;
  }

  async createDependentAsync(
    owner: Lifetime,
    point?: Point,
    prepared: PreparedValues = new Map(),
  ): Promise<Lifetime> {
    const lifetime = new Lifetime(owner);
    await this.#createLater({ lifetime, point, prepared });
    return lifetime;
  }

  /** Call it before the first use. */
  override(value: unknown): void {
    this.overridden = this.#compiled = true;
    this.constant = value;
    this.#recipe = {
      create({ lifetime }) {
        lifetime.hold(value, undefined);
        return undefined;
      },
    };
  }

  /** Sets `factory`, if the bean is simple enough for one. */
  compile(): (() => unknown) | undefined {
    if (!this.#compiled && !this.replaceable && !this.host.monitor)
      this.factory = generateFactory(
        this.host,
        this.bean,
        () => this.createDependent(this.host.lifetime).instance,
      );
    this.#compiled = true;
    return this.factory;
  }

  /** The place of the caller's instance. Throws if its context is not active. */
  cell(): Cell {
    if (this.#cell?.instance !== undefined) return this.#cell;
    this.host.assertOpen(this.label);
    const cell = this.#cell ?? (this.#provider!.current() ?? this.#provider!.opener?.()?.())?.cellOf(this);
    if (cell) return cell;
    const scope = simpleName(this.bean.scope);
    const fix =
      this.bean.scope === Annotations.RequestScoped
        ? 'an HTTP request or container.withRequest()'
        : `${this.#provider!.opener ? 'an HTTP request or ' : ''}container.context(${scope}).run()`;
    throw new SinterError(
      'context-not-active',
      `${this.label} is @${scope}, and no such context is active here.\nUse it inside ${fix}, and await all work that uses it before that ends.`,
    );
  }

  /** The active store that these frames lead to, if they alone decide that. */
  storeIn(frames: Frame | undefined): InstanceStore | undefined {
    return this.followsFrames && !this.host.closed
      ? (this.#provider as AmbientContext).storeIn(frames)
      : undefined;
  }

  /** The caller's instance, if there is one. */
  peek(): unknown {
    return this.#cell ? this.#cell.instance : this.#provider?.current()?.peek(this);
  }

  /** Whether an instance exists for the caller, or could be made. */
  isAvailable(): boolean {
    if (this.dependent) return true;
    const store = this.#cell ? this.host.shared : this.#provider!.current();
    return store ? store.serves(this) : this.#provider!.opener?.() !== undefined;
  }

  /** Whether the bean exists in the caller's context. */
  exists(): boolean {
    return this.peek() !== undefined || this.#provider?.current()?.holds(this) === true;
  }

  needsWaiting(): boolean {
    return this.host.plan.async.has(this.bean) && !this.overridden && this.peek() === undefined;
  }

  needsLoading(): boolean {
    return !this.#recipe && this.host.lazy;
  }

  create(lifetime: Lifetime): void {
    if (this.#contextFactory && !lifetime.hooks && !BEAN_CREATED.hasSubscribers)
      lifetime.hold(this.#contextFactory(), undefined);
    else this.#createInContext({ lifetime, point: undefined, prepared: undefined });
  }

  #createInContext(creation: Creation): void {
    if (this.#cell) {
      if (nesting > SHALLOW) createFromTheBottomUp(this.host, this.bean);
      // A bean that everyone shares must not stay tied to its first user.
      return withBorrowedContexts(() => this.#createNow(creation));
    }
    this.#createNow(creation);
    if (++this.#creations === HOT && !this.host.monitor && !this.overridden)
      this.#contextFactory = generateFactory(this.host, this.bean);
  }

  createAsync(lifetime: Lifetime): Promise<void> {
    const create = (): Promise<void> =>
      this.#createLater({ lifetime, point: undefined, prepared: new Map() });
    return this.#cell ? withBorrowedContexts(create) : create();
  }

  rank(): number {
    return this.host.destructionOrder.rankOf(this.bean);
  }

  isInCycle(): boolean {
    return this.host.order.isInCycle(this.bean);
  }

  notReady(): SinterError {
    const loop = this.host.order.loopThrough(this.bean);
    const advice = loop
      ? `It is in a cycle, so it cannot be made ready first: ${loop.map(({ label }) => label).join(' -> ')}.\nMove the call out of the initialization, such as to a Startup observer.`
      : `Get it with getAsync()${this.normal ? ', or first call a method of it that is declared async' : ', and likewise the beans that inject it'}.`;
    return new SinterError(
      'bean-not-ready',
      `${this.label} is created asynchronously, and synchronous code asked for it before it was ready.\n${advice}`,
    );
  }

  forget(): void {
    if (this.#proxy) this.#proxy.forget();
    else this.constant = undefined;
  }

  #createNow(creation: Creation): void {
    if (isAsyncCreation(this.host, this.bean, creation) && !this.overridden) throw this.notReady();
    if (nesting > MAX_NESTING + 2 * SHALLOW) {
      throw new SinterError(
        'dependency-too-deep',
        `${this.label} is needed at the end of a chain of beans that are all still being created, and the limit is ${MAX_NESTING}.\nDo not call other beans from constructors or @PostConstruct all along the chain.`,
      );
    }
    const start = BEAN_CREATED.hasSubscribers && performance.now();
    nesting++;
    try {
      void (this.#recipe ??= this.#chooseRecipe()).create(creation);
      this.#checkInstance(creation.lifetime);
    } catch (error) {
      this.host.track(creation.lifetime.end(this.host.onError));
      throw error;
    } finally {
      nesting--;
    }
    if (start !== false) publishCreation(this.bean, start);
  }

  async #createLater(creation: Creation): Promise<void> {
    const start = BEAN_CREATED.hasSubscribers && performance.now();
    try {
      await this.#loadAhead();
      if (!this.overridden)
        await createAsyncDependencies(this.host, this.bean, creation.lifetime, creation.prepared!);
      await (this.#recipe ??= this.#chooseRecipe()).create(creation);
      this.#checkInstance(creation.lifetime);
    } catch (error) {
      await creation.lifetime.end(this.host.onError);
      throw error;
    }
    if (start !== false) publishCreation(this.bean, start);
  }

  #loadAhead(): Promise<void> | undefined {
    return this.needsLoading() ? loadAhead(this.host, this.bean) : undefined;
  }

  #checkInstance({ instance }: Lifetime): void {
    if (this.dependent || (instance !== undefined && instance !== null)) return;
    throw new SinterError(
      'null-product',
      `${this.label} produced ${instance === null ? 'null' : 'undefined'}, but is @${simpleName(this.bean.scope)}.\nOnly a @Dependent producer may do that.`,
    );
  }

  #chooseRecipe(): Recipe {
    if (!this.dependent) this.host.destructionOrder.noteCreation(this.bean);
    const recipe = this.#recipeOfKind();
    return this.host.monitor?.recipe(this, recipe) ?? recipe;
  }

  #recipeOfKind(): Recipe {
    const { host, bean } = this;
    if (bean.kind === 'class')
      return bean.interception
        ? new InterceptedRecipe(host, bean, bean.interception)
        : new ClassRecipe(host, bean);
    if (bean.kind === 'producer') return new ProducerRecipe(host, bean);
    return bean.kind === 'factory' ? new FactoryRecipe(host, bean) : new SyntheticRecipe(host, bean);
  }
}
