import { CallStack, classesImportedByProgram, classesLoadedByContainers, SinterError } from '#api';
import { bootInFramework, type Container, type ContainerOptions } from '#boot';
import type { HttpOptions } from '#http';
import { Bridge, LateModule } from './bridge.js';
import { NESTJS } from './framework.js';
import { hookScanner, unsupported, type NestContainer, type NestModule } from './internals.js';

/** The options of `createContainer`, and those of the HTTP adapter. */
export interface SinterModuleOptions extends ContainerOptions {
  /** With `false`, requests get no contexts. */
  http?: HttpOptions | false;
}

interface Registration {
  readonly options: SinterModuleOptions;
  readonly stack: CallStack;
}

const REGISTRATION = Symbol('SinterModule.forRoot');
const bridges = new WeakMap<NestContainer, Bridge>();

/**
 * Runs a Sinter container inside a NestJS application. Each side can inject what the other has.
 *
 * @example
 * ```ts
 * @Module({ imports: [SinterModule.forRoot()] })
 * export class AppModule {}
 * ```
 */
export class SinterModule {
  /** The application's container, as in `app.get(SinterModule).container`. */
  readonly container: Container;

  private constructor(bridge: Bridge | undefined) {
    if (!bridge) throw unsupported();
    this.container = bridge.container;
    Object.assign(this, bridge.hooks('early'));
  }

  /** Import it once, in the root module. Each application that is made from that gets a container of its own. */
  // Nest's `DynamicModule` is not named, so that these declarations compile where Nest is not installed.
  // oxlint-disable-next-line typescript/no-explicit-any
  static forRoot(options: SinterModuleOptions = {}): Promise<{ module: any; global: true }> {
    // oxlint-disable-next-line typescript/unbound-method -- It only marks the top of the stack.
    const registration: Registration = { options, stack: new CallStack(SinterModule.forRoot, 30) };
    // In a function, since Nest may serialize a module's metadata.
    const providers = [{ provide: REGISTRATION, useValue: () => registration }];
    return hookScanner(join).then(() => ({
      module: SinterModule,
      global: true,
      imports: [LateModule],
      providers,
    }));
  }
}

Reflect.defineMetadata('design:paramtypes', [Bridge], SinterModule);
Reflect.defineMetadata('optional:paramtypes', [0], SinterModule);

async function join(nest: NestContainer, modules: readonly NestModule[]): Promise<void> {
  const [own, second] = modules.filter(({ metatype }) => metatype === SinterModule);
  const bridge = bridges.get(nest);
  if (second || (own && bridge))
    throw new SinterError(
      'invalid-argument',
      'SinterModule.forRoot() is imported twice.\nImport it only in the root module.',
    );
  if (!own) return bridge?.connect(modules);
  const registration = own.providers.get(REGISTRATION)?.instance as (() => Registration) | undefined;
  if (!registration)
    throw new SinterError(
      'invalid-argument',
      'SinterModule is imported without forRoot().\nWrite SinterModule.forRoot().',
    );
  const {
    options: { http, ...options },
    stack,
  } = registration();
  const caller = {
    stack,
    imported: classesImportedByProgram(),
    loadedByOthers: [...classesLoadedByContainers()],
  };
  bridges.set(nest, new Bridge(await bootInFramework(NESTJS, options, caller), nest, own, http));
}
