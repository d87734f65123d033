import type { Target } from '#compiling';
import { importFrom, importMetaOf, moduleObjectOf, requireOf, type ModuleObject } from './commonjs.js';
import type { Definition, Host } from './host.js';
import { sortKeys, type Exports } from './interop.js';
import { awaitsError, LoadedModule } from './loaded-module.js';

/** A compiled module as it runs. Its code gets this object, and calls the methods from `load` on. */
export class ModuleInstance extends LoadedModule {
  ready: Promise<unknown> | undefined;
  readonly #host: Host;
  readonly #definition: Definition;
  #state: 'new' | 'running' | 'done' | { readonly error: unknown } = 'new';
  #exports: Exports;
  #module: ModuleObject | undefined;
  #meta: object | undefined;
  #require: NodeJS.Require | undefined;
  /** The names that `export *` must not replace. */
  #declared: ReadonlySet<string> | undefined;
  #imports: LoadedModule[] | undefined;

  constructor(host: Host, definition: Definition) {
    super();
    this.#host = host;
    this.#definition = definition;
    this.#exports = definition.kind === 'commonjs' ? {} : (Object.create(null) as Exports);
  }

  get exports(): Exports {
    return this.#module ? (this.#module.exports as Exports) : this.#exports;
  }

  get isEsModule(): boolean {
    return this.#definition.kind !== 'commonjs';
  }

  get hasStarted(): boolean {
    return this.#state !== 'new';
  }

  get isSettled(): boolean {
    return this.#state === 'done' && this.#declared === undefined;
  }

  /** The `module` of a CommonJS module that has started. */
  get moduleObject(): ModuleObject | undefined {
    return this.#module;
  }

  start(): void {
    if (this.#state !== 'new') {
      if (typeof this.#state === 'object') throw this.#state.error;
      return;
    }
    this.#state = 'running';
    const { kind, run } = this.#definition;
    try {
      if (kind === 'module') run(this);
      else if (kind === 'commonjs') this.#runCommonJs();
      else this.#runFollowing(run(this) as Generator<Promise<unknown>> | Promise<void>);
    } catch (error) {
      // As in Node, a CommonJS module is run again by the next `require`.
      if (kind === 'commonjs') [this.#state, this.#exports, this.#module] = ['new', {}, undefined];
      else this.#state = { error };
      throw error;
    }
    if (!this.pending) this.#finish();
  }

  #runCommonJs(): void {
    const module = (this.#module = moduleObjectOf(
      this.#host,
      this.#definition,
      this.#exports,
      this.require,
      this.#host.main === this,
    ));
    this.#definition.run.call(
      module.exports,
      module.exports,
      this.require,
      module,
      module.filename,
      module.path,
      this,
    );
    module.loaded = true;
  }

  /** It is a generator that yields if it has to wait for its imports, or an async function if it awaits itself. */
  #runFollowing(steps: Generator<Promise<unknown>> | Promise<void>): void {
    const running: unknown =
      steps instanceof Promise
        ? steps
        : (steps.next().value as Promise<unknown> | undefined)?.then(() => steps.next());
    if (!(running instanceof Promise)) return;
    this.pending = running.then(
      () => this.#finish(),
      (error: unknown) => {
        [this.#state, this.pending] = [{ error }, undefined];
        throw error;
      },
    );
  }

  #finish(): void {
    this.#state = 'done';
    this.pending = this.ready = undefined;
    if (this.#declared && this.isEsModule) sortKeys(this.#exports);
    this.notify();
    if (this.isSettled) this.followers = undefined;
  }

  #use(target: Target): LoadedModule {
    const module = this.#host.open(target);
    module.start();
    if (module.pending && !this.isEsModule) throw awaitsError(module.pending);
    return module;
  }

  load(target: Target): Exports {
    return this.#use(target).exports;
  }

  default(target: Target, asNode = false): unknown {
    return this.#use(target).asDefault(asNode);
  }

  namespace(target: Target, asNode = false): unknown {
    return this.#use(target).asNamespace(asNode);
  }

  /** Has `refresh` called now, if the module has started, and whenever its exports change. */
  follow(target: Target, refresh: () => void): void {
    const module = this.#host.open(target);
    if (this.isEsModule) (this.#imports ??= []).push(module);
    else this.#use(target);
    if (!module.isSettled) (module.followers ??= []).push(refresh);
    if (module.hasStarted) refresh();
  }

  /** Runs the modules that it follows, in their order. True if it has to wait for `ready`. */
  startImports(): boolean {
    const waits = (this.#imports ?? []).flatMap((imported) => (imported.start(), imported.pending ?? []));
    this.#imports = undefined;
    if (waits.length > 0) this.ready = Promise.all(waits);
    return waits.length > 0;
  }

  /** Names the exports before they have values. */
  declare(names: readonly string[]): void {
    this.#declared = new Set(names);
    if (!this.isEsModule) Object.defineProperty(this.#exports, '__esModule', { value: true });
    for (const name of names) this.#exports[name] = undefined;
    this.notify();
  }

  set(name: string, value: unknown): void {
    const exports = this.#exports;
    if (!this.followers) exports[name] = value;
    else if (!Object.is(exports[name], value) || !(name in exports)) {
      exports[name] = value;
      this.notify();
    }
  }

  /** The same, around an assignment whose `result` is needed. */
  after<Result>(result: Result, name: string, value: unknown): Result {
    this.set(name, value);
    return result;
  }

  star(target: Target): void {
    const [own, others] = [this.#exports, this.load(target)];
    let changed = false;
    for (const name of Object.keys(others ?? {})) {
      const isOwn = this.#declared ? this.#declared.has(name) : name in own;
      if (isOwn || name === 'default' || name === '__esModule') continue;
      const value = others[name];
      changed ||= !Object.is(own[name], value);
      own[name] = value;
    }
    if (changed) this.notify();
  }

  mark(value: unknown, id: string, name?: string): void {
    this.#host.mark(value, id, name);
  }

  import(specifier: unknown, options?: ImportCallOptions): Promise<unknown> {
    return importFrom(this.#host, this.#definition, String(specifier), options, this.isEsModule);
  }

  get meta(): object {
    return (this.#meta ??= importMetaOf(this.#host, this.#definition, this.#host.main === this));
  }

  get require(): NodeJS.Require {
    return (this.#require ??= requireOf(this.#host, this.#definition));
  }
}
