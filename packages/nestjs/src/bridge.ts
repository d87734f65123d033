import type { Container } from '#boot';
import type { HttpOptions } from '#http';
import { contexts as expressContexts } from '#http/express';
import { contexts as fastifyContexts } from '#http/fastify';
import type { EmbeddedContainer } from '#runtime';
import { Exports } from './exports.js';
import { Graph } from './graph.js';
import { Imports } from './imports.js';
import {
  hideProviders,
  onMiddleware,
  onOverride,
  wrappersOf,
  type NestContainer,
  type NestModule,
} from './internals.js';
import { Shutdown } from './shutdown.js';
import { StartUp } from './start-up.js';

/** Its hooks come after those of all other modules, as those of `SinterModule` come before. */
export class LateModule {
  constructor(bridge: Bridge) {
    Object.assign(this, bridge.hooks('late'));
  }
}

/** Joins one container to one NestJS application, after Nest has read its modules and before it constructs anything. */
export class Bridge {
  readonly container: Container;
  readonly #nest: NestContainer;
  readonly #http: HttpOptions | false | undefined;
  readonly #exports: Exports;
  readonly #startUp: StartUp;
  readonly #shutdown: Shutdown;
  readonly #servers = new WeakSet<object>();

  constructor(
    embedded: EmbeddedContainer,
    nest: NestContainer,
    own: NestModule,
    http: HttpOptions | false | undefined,
  ) {
    this.container = embedded.container;
    this.#nest = nest;
    this.#http = http;
    const modules = [...nest.getModules().values()];
    const late = modules.find(({ metatype }) => metatype === LateModule)!;
    const exports: Exports = (this.#exports = new Exports(embedded, own, Bridge, (wrapper) =>
      startUp.prepare(wrapper),
    ));
    const imports = new Imports(embedded, own, modules);
    const graph = new Graph(embedded, nest, exports, imports);
    const startUp: StartUp = (this.#startUp = new StartUp(embedded, graph, imports, exports));
    this.#shutdown = new Shutdown(embedded, graph, exports);
    this.connect(modules);
    exports.announce();
    imports.request(exports);

    // Every provider that leads to a bean waits for this one.
    const inject = [...imports.unprovided()];
    const open = async (): Promise<Bridge> => {
      [own.distance, late.distance] = [Infinity, -1];
      hideProviders(
        own,
        (token) => exports.isDiscoverable(token),
        () => exports.addForLookup(),
      );
      exports.applyOverrides();
      imports.check(graph);
      await this.#mount();
      return this;
    };
    own.addProvider({ provide: Bridge, inject, useFactory: open });
    own.exports.add(Bridge);
    late.addProvider({ provide: StartUp, inject: [Bridge], useFactory: () => startUp.prepareAll() });
    onOverride(nest, (token) => exports.noteOverride(token, modules) && inject.push(token));
  }

  /** Lets the classes of these modules inject beans. */
  connect(modules: readonly NestModule[]): void {
    for (const module of modules) {
      for (const wrapper of wrappersOf(module)) this.#exports.connect(wrapper, module);
      if (Reflect.has(module.metatype.prototype as object, 'configure'))
        onMiddleware(module, (wrapper) => this.#exports.connect(wrapper, module));
    }
  }

  /** The lifecycle hooks of one of the two modules. Versions of Nest differ in which of them is first at shutdown. */
  hooks(turn: 'early' | 'late'): object {
    const [startUp, shutdown] = [this.#startUp, this.#shutdown];
    const always = { onModuleDestroy: () => shutdown.begin() };
    if (turn === 'early')
      // A testing module gets its server only after it has been compiled.
      return { ...always, configure: () => this.#mount(), onModuleInit: () => startUp.begin() };
    return {
      ...always,
      onModuleInit: () => startUp.finishInit(),
      onApplicationBootstrap: () => startUp.finishBootstrap(),
      beforeApplicationShutdown: (signal?: string) => shutdown.announce(signal),
      onApplicationShutdown: (signal?: string) => shutdown.finish(signal),
    };
  }

  async #mount(): Promise<void> {
    const server = this.#nest.getHttpAdapterRef()?.getInstance();
    if (!server || this.#http === false || this.#servers.has(server)) return;
    this.#servers.add(server);
    if ('addHook' in server)
      await fastifyContexts(server as never, { ...this.#http, container: this.container });
    else (server as { use(middleware: unknown): unknown }).use(expressContexts(this.container, this.#http));
  }
}

Reflect.defineMetadata('design:paramtypes', [Bridge], LateModule);
