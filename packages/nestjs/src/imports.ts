// The providers of NestJS, as beans. A provider need not be exported: a factory that is added to its own module
// receives its value, whenever Nest has made that.
import { SinterError } from '#api';
import { deploymentError } from '#boot';
import {
  appendTo,
  problem,
  type Bean,
  type Dependency,
  type ErrorCode,
  type Problem,
  type SyntheticBeanData,
} from '#model';
import { describeDependency } from '#resolution';
import type { EmbeddedContainer } from '#runtime';
import type { Exports } from './exports.js';
import type { Graph } from './graph.js';
import { current, slotsOfClass, TRANSIENT, type NestModule, type Token, type Wrapper } from './internals.js';
import type { StandInKind } from './planning/providers.js';

/** One value from one of Nest's providers. */
class Delivery {
  readonly token = Symbol('for a bean');
  readonly done: Promise<void>;
  readonly module: NestModule;
  received: { readonly value: unknown } | undefined;

  constructor(module: NestModule, token: Token) {
    this.module = module;
    this.done = new Promise((resolve) => {
      const useFactory = (value: unknown): void => resolve(void (this.received = { value }));
      module.addProvider({
        provide: this.token,
        inject: [{ token, optional: !module.providers.has(token) }],
        useFactory,
      });
    });
  }
}

interface Need {
  readonly token: Token;
  readonly points: readonly Dependency[];
  readonly wrappers: readonly Wrapper[];
  /** One from each provider of the token. */
  readonly deliveries: readonly Delivery[];
  /** Of a transient provider, each point gets an instance of its own. */
  readonly byPoint: ReadonlyMap<object | undefined, Delivery>;
}

function kindOf(standIn: SyntheticBeanData): StandInKind {
  return standIn.fromFramework as StandInKind;
}

function nameOf(token: Token): string {
  return typeof token === 'function'
    ? token.name
    : typeof token === 'string'
      ? JSON.stringify(token)
      : String(token as symbol);
}

export class Imports {
  readonly #embedded: EmbeddedContainer;
  readonly #own: NestModule;
  readonly #modules: readonly NestModule[];
  readonly #needs = new Map<Bean, Need>();

  constructor(embedded: EmbeddedContainer, own: NestModule, modules: readonly NestModule[]) {
    this.#embedded = embedded;
    this.#own = own;
    this.#modules = modules;
    embedded.supplied.fromFramework = (bean, point) => this.#valueOf(bean as SyntheticBeanData, point);
  }

  get beans(): Bean[] {
    return [...this.#needs.keys()];
  }

  /** Asks Nest for all that the beans need. */
  request(exports: Exports): void {
    const { needs } = this.#embedded.plan.frameworkPlan!;
    const providers = new Map<Token, Wrapper[]>();
    for (const module of needs.size > 0 ? this.#modules : [])
      for (const [token, wrapper] of module.providers) appendTo(providers, token, wrapper);
    const shared = new Map<Token, Delivery[]>();
    for (const [bean, points] of needs) {
      if (kindOf(bean) === 'request') continue;
      const token = this.#tokenOf(bean, points[0]!);
      const all = providers.get(token) ?? [exports.provide(token) ?? []].flat();
      // Each module has its own `ModuleRef`.
      const wrappers =
        all.some(({ host }) => host === this.#own) && !exports.targets.has(this.#own.providers.get(token)!)
          ? [this.#own.providers.get(token)!]
          : all;
      const hosts =
        wrappers.length > 0 ? wrappers.map(({ host }) => host!) : token === undefined ? [] : [this.#own];
      if (!shared.has(token))
        shared.set(
          token,
          hosts.map((host) => new Delivery(host, token)),
        );
      const others =
        wrappers.length === 1 && wrappers[0]!.scope === TRANSIENT
          ? points.slice(kindOf(bean) === 'class' ? 1 : 0)
          : [];
      const byPoint = new Map(others.map((point) => [point, new Delivery(hosts[0]!, token)]));
      this.#needs.set(bean, { token, points, wrappers, deliveries: shared.get(token)!, byPoint });
    }
  }

  /** The deliveries that no provider stands behind. A test's mocker may fill them. */
  unprovided(): Set<Token> {
    return new Set(
      [...this.#needs.values()]
        .filter(({ wrappers }) => wrappers.length === 0)
        .flatMap(({ deliveries }) => deliveries.map(({ token }) => token)),
    );
  }

  providersOf(bean: Bean): readonly Wrapper[] {
    return this.#needs.get(bean)?.wrappers.map(current) ?? [];
  }

  /** Settles once Nest has made what the bean stands for. */
  delivered(bean: Bean): Promise<unknown> | undefined {
    const need = this.#needs.get(bean);
    return need && this.#isWanted(need)
      ? Promise.all([...need.deliveries, ...need.byPoint.values()].map(({ done }) => done))
      : undefined;
  }

  /** Throws all that is wrong, as far as that shows before the providers have been made. */
  check(graph: Graph): void {
    this.#report((need) => {
      const { token, wrappers, deliveries } = need;
      if (token === undefined)
        return [
          'unsatisfied-dependency',
          'has no token that Nest knows.\nName a class or use @Inject(token). If it has one, two files import each other: use forwardRef().',
        ];
      if (wrappers.length === 0 && deliveries[0]!.received?.value === undefined)
        return [
          'unsatisfied-dependency',
          `needs ${nameOf(token)}, which is no bean, and which no module of the NestJS application provides.\nImport the module that provides it, or give the class a scope.`,
        ];
      const cause = wrappers.map((wrapper) => graph.requestScopeBehind(current(wrapper))).find(Boolean);
      if (!cause) return undefined;
      const because = cause.token === token ? '' : `, because it depends on ${nameOf(cause.token)}`;
      return [
        'scope-capture',
        `needs ${nameOf(token)}, which is request-scoped in Nest${because}.\nMake that class a @RequestScoped bean. For the request itself, write @Inject(REQUEST).`,
      ];
    });
  }

  /** Throws if several modules have given different values for one token. */
  checkDelivered(): void {
    this.#report((need) =>
      this.#isAmbiguous(need) ? ['ambiguous-dependency', this.#explainAmbiguous(need)] : undefined,
    );
  }

  #report(faultOf: (need: Need) => [ErrorCode, string] | undefined): void {
    const problems = [...this.#needs.values()].flatMap((need): Problem[] => {
      const [code, text] = (this.#isWanted(need) && faultOf(need)) || [];
      const points = need.points.filter(
        (point) =>
          code &&
          !this.#embedded.isOverridden(point.bean!) &&
          !(point.optional && code === 'unsatisfied-dependency'),
      );
      return points.map((point) => problem(code!, `${describeDependency(point)} ${text}`, point));
    });
    if (problems.length > 0) throw deploymentError(problems, undefined);
  }

  #isWanted({ points }: Need): boolean {
    return points.some(({ bean }) => !this.#embedded.isOverridden(bean!));
  }

  /** A library that is registered twice under one name, as a queue may be, gives the same thing twice. */
  #isAmbiguous({ token, deliveries }: Need): boolean {
    const values = new Set(deliveries.flatMap(({ received }) => (received ? [received.value] : [])));
    return (
      values.size > 1 &&
      (typeof token === 'function' || new Set(deliveries.map(({ module }) => module.metatype)).size > 1)
    );
  }

  #explainAmbiguous({ token, deliveries }: Need): string {
    const names = deliveries.map(({ module }) => module.metatype.name).join(' and ');
    return `needs ${nameOf(token)}, of which ${names} each provide their own.\nProvide it in one module and export it, or give one of them another token.`;
  }

  #tokenOf(bean: SyntheticBeanData, point: Dependency): Token {
    const { translator, loader } = this.#embedded;
    const byType = kindOf(bean) === 'class' ? translator.classOfType(bean.types[0]!.id) : undefined;
    // Where a package has two formats, only the bean's own metadata tells which of them the program uses.
    const isProvided = byType && this.#modules.some(({ providers }) => providers.has(byType));
    if (
      isProvided ||
      point.bean?.kind !== 'class' ||
      (point.position !== undefined && point.member !== 'constructor')
    )
      return byType;
    const { token } =
      slotsOfClass(loader.classOf(point.bean.type)).find(
        ({ at }) => at === (point.position ?? point.member),
      ) ?? {};
    return kindOf(bean) === 'token' || (token !== Object && token !== Function && point.source === 'bean')
      ? (token ?? byType)
      : byType;
  }

  #valueOf(bean: SyntheticBeanData, point: object | undefined): unknown {
    if (kindOf(bean) === 'request') return this.#embedded.currentRequest() ?? noRequest();
    const need = this.#needs.get(bean)!;
    const delivery = need.byPoint.get(point) ?? need.deliveries[0];
    const label = describeDependency(need.points.find((each) => each === point) ?? need.points[0]!);
    if (this.#isAmbiguous(need))
      throw new SinterError('ambiguous-dependency', `${label} ${this.#explainAmbiguous(need)}`);
    if (!delivery || delivery.received) return delivery?.received!.value;
    throw new SinterError(
      'circular-dependency',
      `${label} needs ${nameOf(need.token)}, which Nest has not made yet, since that needs the bean.\nMake the bean @ApplicationScoped, and do not call it from a constructor.`,
    );
  }
}

function noRequest(): never {
  throw new SinterError(
    'context-not-active',
    'There is no REQUEST here: this request context was not begun by an HTTP request.\nUse it only while Nest handles one.',
  );
}
