// All that Sinter uses of NestJS beyond its public API, as it is in versions 10 to 12. Nest offers no hook between
// reading its modules and constructing their providers, and only then can interfaces be given tokens.
import { SinterError } from '#api';

export type Token = unknown;

export interface Provider {
  readonly provide: Token;
  readonly useFactory?: (...values: never[]) => unknown;
  readonly useValue?: unknown;
  readonly inject?: readonly unknown[];
  readonly scope?: number;
}

/** Nest's `InstanceWrapper`: a provider, a controller, an enhancer or a middleware. */
export interface Wrapper {
  readonly token: Token;
  readonly metatype: Function | null;
  /** Set for a factory or an alias. */
  readonly inject?: readonly unknown[] | null;
  readonly scope?: number;
  readonly isAlias?: boolean;
  readonly instance: unknown;
  readonly host?: NestModule;
  mergeWith(provider: Provider): void;
}

export interface NestModule {
  readonly metatype: Function;
  readonly providers: Map<Token, Wrapper>;
  readonly controllers: Map<Token, Wrapper>;
  readonly injectables: Map<Token, Wrapper>;
  readonly middlewares: Map<Token, Wrapper>;
  readonly imports: Set<NestModule>;
  readonly exports: Set<Token>;
  /** Hooks start with the greatest. */
  distance: number;
  addProvider(provider: Provider): unknown;
}

export interface NestContainer {
  getModules(): Map<string, NestModule>;
  getHttpAdapterRef(): { getInstance(): object } | null | undefined;
  /** What `overrideProvider` calls. */
  replace(token: Token, options: { isProvider?: boolean }): void;
}

export const TRANSIENT = 1;
export const REQUEST_SCOPED = 2;

type Scanner = {
  container: NestContainer;
  scanModulesForDependencies(modules?: Map<string, NestModule>): Promise<void>;
};
type AfterScan = (container: NestContainer, modules: readonly NestModule[]) => Promise<void>;

let hooking: Promise<void> | undefined;

/** Has `listener` called once Nest has read an application's modules, and again for those that it loads lazily. */
export function hookScanner(listener: AfterScan): Promise<void> {
  return (hooking ??= loadScanner().then(({ prototype }) => {
    // oxlint-disable-next-line typescript/unbound-method -- It is called on the scanner.
    const scan = prototype.scanModulesForDependencies;
    if (typeof scan !== 'function') throw unsupported();
    prototype.scanModulesForDependencies = async function (this: Scanner, modules) {
      await scan.call(this, modules);
      await listener(this.container, [...(modules ?? this.container.getModules()).values()]);
    };
  }));
}

async function loadScanner(): Promise<{ prototype: Scanner }> {
  type Exports = { DependenciesScanner: { prototype: Scanner } };
  try {
    return (require('@nestjs/core/scanner.js') as Exports).DependenciesScanner;
  } catch {
    // From version 12 on it is an ES module, which not every loader can require.
    return ((await import('@nestjs/core/scanner.js')) as unknown as Exports).DependenciesScanner;
  }
}

export function unsupported(): SinterError {
  return new SinterError(
    'unsupported-version',
    'SinterModule could not join this NestJS application.\nUse NestJS 10 to 12, and make sure that only one copy of @nestjs/core is installed.',
  );
}

/** A constructor's parameter, or a property, that Nest fills. */
export interface Slot {
  readonly at: number | string | symbol;
  readonly token: Token;
  /** A decorator has named the token. */
  readonly explicit: boolean;
  readonly optional: boolean;
}

const PARAMETERS = 'self:paramtypes';
const PROPERTIES = 'self:properties_metadata';
const OPTIONAL = 'optional:paramtypes';

function metadata<T>(key: string, type: Function): T[] {
  return (Reflect.getMetadata(key, type) as T[] | undefined) ?? [];
}

function dereference(token: Token): Token {
  return typeof token === 'object' && token !== null && 'forwardRef' in token
    ? (token.forwardRef as () => Token)()
    : token;
}

export function slotsOfClass(type: Function): Slot[] {
  const named = new Map(
    metadata<{ index: number; param: Token }>(PARAMETERS, type).map(({ index, param }) => [index, param]),
  );
  const declared = metadata<Token>('design:paramtypes', type);
  const optional = [
    ...metadata<unknown>(OPTIONAL, type),
    ...metadata<unknown>('optional:properties_metadata', type),
  ];
  return [
    ...[...new Set([...declared.keys(), ...named.keys()])].map((at) => ({
      at,
      token: named.has(at) ? named.get(at) : declared[at],
      explicit: named.has(at),
    })),
    ...metadata<{ key: string; type: Token }>(PROPERTIES, type).map(({ key, type: token }) => ({
      at: key,
      token,
      explicit: true,
    })),
  ].map((slot) => ({ ...slot, token: dereference(slot.token), optional: optional.includes(slot.at) }));
}

/** The class that Nest constructs for it, if it constructs one. */
export function classOf({ metatype, inject }: Wrapper): Function | undefined {
  return inject || typeof metatype !== 'function' ? undefined : metatype;
}

export function tokensOf(wrapper: Wrapper): Token[] {
  const type = classOf(wrapper);
  if (type) return slotsOfClass(type).map(({ token }) => token);
  return (wrapper.inject ?? []).map((each) =>
    dereference(typeof each === 'object' && each !== null && 'token' in each ? each.token : each),
  );
}

/** What `@Inject(token)` does. */
export function setToken(type: Function, at: number | string, token: Token): void {
  if (typeof at === 'string')
    return Reflect.defineMetadata(
      PROPERTIES,
      [...metadata(PROPERTIES, type), { key: at, type: token }],
      type,
    );
  // Nest looks for the optional parameters on the class that has the tokens.
  if (!Reflect.hasOwnMetadata('design:paramtypes', type))
    Reflect.defineMetadata(OPTIONAL, metadata(OPTIONAL, type), type);
  Reflect.defineMetadata(PARAMETERS, [...metadata(PARAMETERS, type), { index: at, param: token }], type);
}

/** The provider that Nest would inject in the module. */
export function lookUp(module: NestModule, token: Token): Wrapper | undefined {
  const own = module.providers.get(token);
  if (own) return own;
  const visible = new Set(module.imports);
  for (const each of visible) {
    if (each.exports.has(token) && each.providers.has(token)) return each.providers.get(token);
    for (const further of each.imports) if (each.exports.has(further.metatype)) visible.add(further);
  }
  return undefined;
}

/** Version 10 replaces the wrapper of a class when it begins to construct. */
export function current(provider: Wrapper): Wrapper {
  return provider.host?.providers.get(provider.token) ?? provider;
}

export function wrappersOf({ providers, controllers, injectables, middlewares }: NestModule): Wrapper[] {
  return [providers, controllers, injectables, middlewares].flatMap(
    (each) => [...Map.prototype.values.call(each)] as Wrapper[],
  );
}

/** Nest adds middleware only when the application is initialized. */
export function onMiddleware({ middlewares }: NestModule, listener: (wrapper: Wrapper) => void): void {
  middlewares.set = (token, wrapper) => (
    listener(wrapper),
    Map.prototype.set.call(middlewares, token, wrapper) as typeof middlewares
  );
}

export function onOverride(container: NestContainer, listener: (token: Token) => void): void {
  const replace = container.replace.bind(container);
  container.replace = (token, options) => {
    if (options.isProvider) listener(token);
    replace(token, options);
  };
}

/**
 * Nest calls hooks on all that it can iterate, and its libraries search all `values()` for their decorators. Either
 * would load and create beans, some of them under several tokens. So the first sees only the module itself, and the
 * second only the `discoverable`. `beforeLinking` runs when `app.get()` first indexes the providers.
 */
export function hideProviders(
  module: NestModule,
  discoverable: (token: Token) => boolean,
  beforeLinking: () => void,
): void {
  const { providers, metatype } = module;
  const entries = (): [Token, Wrapper][] => [
    ...(Map.prototype.entries.call(providers) as Iterable<[Token, Wrapper]>),
  ];
  providers[Symbol.iterator] = () =>
    entries()
      .filter(([token]) => token === metatype)
      .values();
  providers.values = () =>
    entries()
      .flatMap(([token, wrapper]) => (discoverable(token) ? [wrapper] : []))
      .values();
  providers.forEach = (visit) => {
    beforeLinking();
    for (const [token, wrapper] of entries()) visit(wrapper, token, providers);
  };
}

/** A provider for `app.get()`, whose value is made when it is asked for. */
export function addLazyProvider(module: NestModule, token: Token, get: () => unknown): void {
  module.addProvider({ provide: token, useValue: undefined });
  Object.defineProperty(module.providers.get(token), 'instance', { get });
}
