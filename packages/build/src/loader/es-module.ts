import type { Deferred } from './deferred.js';
import { evaluateAtOnce, requireOfAsyncModule } from './evaluation.js';
import { ForeignModule } from './foreign-module.js';
import type { Definition, Host, Target } from './host.js';
import {
  AMBIGUOUS,
  LoadedModule,
  missingExport,
  namespaceWith,
  type Asked,
  type Binding,
  type Exports,
} from './loaded-module.js';
import { ModuleContext } from './module-context.js';
import { hasLoaderHooks } from './node-loader.js';

/** What an ES module says of itself when it is linked. A number is the position of one of its imports. */
export interface Declaration {
  readonly imports?: readonly Target[];
  readonly locals?: Readonly<Record<string, Binding>>;
  /** The name `*` stands for the whole module. */
  readonly reexports?: Readonly<Record<string, readonly [from: number, name: string]>>;
  readonly stars?: readonly number[];
  /** The imports that wait for their first use. */
  readonly deferred?: readonly Target[];
  /** Node itself would not take the file for an ES module, so it imports CommonJS as a compiler's output does. */
  readonly asCompiled?: true;
  /** It is TypeScript, in which a re-export may name a type. */
  readonly reexportsTypes?: true;
}

const NO_VALUE: Binding = () => undefined;

/** An ES module. Its function is a generator, which declares and binds, yields, and then runs the module's body. */
export class EsModule extends LoadedModule {
  readonly awaits: boolean;
  readonly #host: Host;
  readonly #definition: Definition;
  #steps: Generator | AsyncGenerator | undefined;
  #declaration: Declaration = {};
  #imports: readonly LoadedModule[] = [];
  #linkFailure: { readonly error: unknown } | undefined;
  /** The imported names that only the running of their module can confirm. */
  #unconfirmed: [ForeignModule, string][] | undefined;
  #namespace: Exports | undefined;
  #namespaceBinding: Binding | undefined;
  #forRequire: Exports | undefined;

  constructor(host: Host, definition: Definition) {
    super();
    this.#host = host;
    this.#definition = definition;
    this.awaits = definition.kind === 'async';
  }

  link(): readonly LoadedModule[] {
    if (!this.#steps) {
      const context = new EsContext(this.#host, this.#definition, this);
      this.#steps = this.#definition.run.call(undefined, context) as Generator;
      this.#steps.next();
      if (!this.#declaration.reexportsTypes)
        for (const [from, name] of Object.values(this.#declaration.reexports ?? {}))
          this.bind(from, name, false);
    }
    if (this.#linkFailure) throw this.#linkFailure.error;
    return this.#imports;
  }

  /** Like `bind`, it keeps a failure for `link` to throw, since an async generator would turn one into a rejection. */
  declare(declaration: Declaration): void {
    this.#declaration = declaration;
    try {
      const open = (target: Target): LoadedModule => this.#host.open(target);
      // Loader hooks reach a package only through an asynchronous import, for which a first use cannot wait.
      const hooked = declaration.deferred?.filter((target) => typeof target === 'string' && hasLoaderHooks());
      const { imports = [] } = declaration;
      this.#imports = (hooked ? [...imports, ...hooked] : imports).map(open);
    } catch (error) {
      this.#linkFailure = { error };
    }
  }

  bind(from: number, name: string, mayBeType: boolean): Binding {
    if (this.#linkFailure) return NO_VALUE;
    try {
      const module = this.#imports[from]!;
      const found = this.#resolveImport(from, name, undefined);
      if (typeof found !== 'function') {
        if (mayBeType) return NO_VALUE;
        throw missingExport(module instanceof EsModule ? module.#definition.place : String(from), name);
      }
      if (module instanceof ForeignModule && !mayBeType && name !== '*' && !this.#declaration.asCompiled)
        (this.#unconfirmed ??= []).push([module, name]);
      return found;
    } catch (error) {
      this.#linkFailure = { error };
      return NO_VALUE;
    }
  }

  /** Finds an export of a deferred import that has just been evaluated, with the checks that `bind` and `execute` make. */
  bindEvaluated(module: LoadedModule, name: string, mayBeType: boolean): Binding {
    const found = this.#resolveIn(module, name, undefined);
    if (typeof found !== 'function') {
      if (mayBeType) return NO_VALUE;
      throw missingExport(module instanceof EsModule ? module.#definition.place : name, name);
    }
    if (module instanceof ForeignModule && !mayBeType && name !== '*' && !this.#declaration.asCompiled)
      module.confirmExport(name);
    return found;
  }

  execute(): Promise<unknown> | undefined {
    for (const [module, name] of this.#unconfirmed ?? []) module.confirmExport(name);
    this.#unconfirmed = undefined;
    const step = this.#steps!.next();
    return this.awaits ? (step as Promise<unknown>) : undefined;
  }

  required(): unknown {
    if (!evaluateAtOnce(this)) throw requireOfAsyncModule();
    const namespace = this.namespace();
    if ('module.exports' in namespace) return namespace['module.exports'];
    if (!('default' in namespace) || '__esModule' in namespace) return namespace;
    // Node adds the flag, so that a compiler's interop finds the default export.
    return (this.#forRequire ??= Object.seal(
      namespaceWith([...this.#bindings(), ['__esModule', () => true]]),
    ));
  }

  namespace(): Exports {
    return (this.#namespace ??= Object.seal(namespaceWith(this.#bindings())));
  }

  #bindings(): [string, Binding][] {
    return [...new Set(this.exportedNames(new Set()))].flatMap((name) => {
      const found = this.resolveExport(name, true);
      return typeof found === 'function' ? [[name, found]] : [];
    });
  }

  exportedNames(seen: Set<LoadedModule>): readonly string[] {
    if (seen.size === seen.add(this).size) return [];
    const imports = this.link();
    const { locals = {}, reexports = {}, stars = [] } = this.#declaration;
    return [
      ...Object.keys(locals),
      ...Object.keys(reexports),
      ...stars.flatMap((from) => imports[from]!.exportedNames(seen)).filter((name) => name !== 'default'),
    ];
  }

  resolveExport(name: string, _asNode: boolean, earlier?: Asked): Binding | typeof AMBIGUOUS | undefined {
    const imports = this.link();
    const { locals, reexports, stars = [] } = this.#declaration;
    if (locals && Object.hasOwn(locals, name)) return locals[name];
    const asked: Asked = earlier ?? new Map();
    const names = asked.get(this) ?? new Set();
    if (names.has(name)) return undefined;
    asked.set(this, names.add(name));
    if (reexports && Object.hasOwn(reexports, name)) return this.#resolveImport(...reexports[name]!, asked);
    if (name === 'default') return undefined;

    let found: Binding | undefined;
    let undetected: number | undefined;
    for (const from of stars) {
      const module = imports[from]!;
      if (module instanceof ForeignModule && !module.detectedNames.has(name)) {
        if (this.#declaration.asCompiled) undetected ??= from;
        continue;
      }
      const next = this.#resolveImport(from, name, asked);
      if (next === AMBIGUOUS || (found && next && next !== found)) return AMBIGUOUS;
      found ??= next;
    }
    // For a bundler, CommonJS also exports what its text does not show. Such a guess must not compete with an outer `export *`.
    return (
      found ??
      (undetected === undefined || earlier ? undefined : this.#resolveImport(undetected, name, asked))
    );
  }

  #resolveImport(
    from: number,
    name: string,
    asked: Asked | undefined,
  ): Binding | typeof AMBIGUOUS | undefined {
    return this.#resolveIn(this.#imports[from]!, name, asked);
  }

  #resolveIn(
    module: LoadedModule,
    name: string,
    asked: Asked | undefined,
  ): Binding | typeof AMBIGUOUS | undefined {
    const asNode = !this.#declaration.asCompiled;
    if (name !== '*') return module.resolveExport(name, asNode, asked);
    if (module instanceof EsModule) return (module.#namespaceBinding ??= () => module.namespace());
    return () => module.namespace(asNode);
  }
}

/** What the code of an ES module calls. */
class EsContext extends ModuleContext<EsModule> {
  declare(declaration: Declaration): void {
    this.owner.declare(declaration);
  }

  bind(from: number, name: string, mayBeType = false): Binding {
    return this.owner.bind(from, name, mayBeType);
  }

  /** The deferred value is the module, once that has been evaluated. */
  importLater(specifier: string, target: Target): Deferred {
    return this.defer(specifier, () => {
      const module = this.host.open(target);
      if (!evaluateAtOnce(module)) throw requireOfAsyncModule();
      return module;
    });
  }

  bindLater(module: Deferred, name: string, mayBeType = false): Binding {
    let read: Binding | undefined;
    return () => (read ??= this.owner.bindEvaluated(module() as LoadedModule, name, mayBeType))();
  }
}
