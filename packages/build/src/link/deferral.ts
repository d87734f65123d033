// Decides which imports wait for their first use, in the same way for `sinter build` and `sinter dev`.
import { isBuiltin } from 'node:module';
import type { PackageInfo } from '#discovery';
import { SINTER } from '#model';
import { CODE, isInstalled, packageNameOf, packagePattern } from '../code/file-kinds.js';
import type { CompiledModule, Need } from '../compile/compiled-module.js';
import type { Modules } from './modules.js';

/** Why an import runs before its importer's code. `line` is in the importer's JavaScript, if a line is the cause. */
export interface EagerCause {
  readonly reason: Need['reason'] | 'awaits' | 'polyfill' | 'setting' | 'beans' | 'own';
  readonly line?: number;
}

export class Deferral {
  readonly #modules: Modules;
  readonly #eager: ReadonlyMap<string, RegExp>;
  readonly #matched = new Set<string>();
  /** The modules that are known to lead to no top-level `await`. */
  readonly #withoutAwait = new Set<string>();

  /** `eager` names the packages that must keep their turn. A `*` stands for any text. */
  constructor(modules: Modules, eager: readonly string[]) {
    this.#modules = modules;
    this.#eager = new Map(eager.map((each) => [each, packagePattern(each)]));
  }

  /** The patterns that no import has matched so far. */
  get unmatched(): string[] {
    return [...this.#eager.keys()].filter((each) => !this.#matched.has(each));
  }

  defers(path: string, module: CompiledModule, specifier: string): boolean {
    return module.deferrable !== undefined && this.causeOf(path, module, specifier) === undefined;
  }

  /** Undefined if the import waits, or if the module was not compiled for deferring. */
  causeOf(path: string, { deferrable, format }: CompiledModule, specifier: string): EagerCause | undefined {
    if (!deferrable) return undefined;
    const { resolver } = this.#modules;
    const target = isBuiltin(specifier)
      ? undefined
      : this.#modules.find(path, specifier, format === 'module' ? 'import' : 'require');
    const info = target === undefined ? undefined : resolver.packageOf(target);
    const name = info?.installedAs ?? info?.name;
    // A tsconfig's paths may give the app's own modules names that look like those of packages.
    if (!info || name !== packageNameOf(specifier) || info.directory === resolver.packageOf(path).directory)
      return { reason: 'own' };
    const patterns = [...this.#eager].filter(([, pattern]) => pattern.test(name!));
    for (const [given] of patterns) this.#matched.add(given);
    if (!deferrable.specifiers.includes(specifier))
      return deferrable.needs.find(([each]) => each === specifier)?.[1] ?? { reason: 'form' };
    if (patterns.length > 0) return { reason: 'setting' };
    if (this.#mayHaveBeans(info, target!)) return { reason: 'beans' };
    if (this.#loadsPolyfill(target!)) return { reason: 'polyfill' };
    return format === 'module' && this.#awaits(target!) ? { reason: 'awaits' } : undefined;
  }

  /** A boot keeps the beans whose classes the program has imported, so importing them later would change the plan. */
  #mayHaveBeans({ name, manifest, directory }: PackageInfo, target: string): boolean {
    if (name === SINTER || 'sinter' in manifest) return true;
    if (!isInstalled(target)) return this.#modules.resolver.findPackage(directory, SINTER) !== undefined;
    return [manifest.dependencies, manifest.peerDependencies].some((names) => SINTER in Object(names));
  }

  /** An app may rely on such an effect without knowing it, as NestJS apps do on the `reflect-metadata` that Nest imports. */
  #loadsPolyfill(entry: string): boolean {
    const module = CODE.test(entry) ? this.#modules.compiled(entry) : undefined;
    if (!module || 'problem' in module) return false;
    return [
      ...module.imports.filter(
        ({ bindings, reexports, star }) => bindings.length + reexports.length === 0 && !star,
      ),
      ...module.requests.filter(({ eager, isForEffect }) => eager && isForEffect),
    ].some(({ specifier }) => packageNameOf(specifier) !== undefined && !isBuiltin(specifier));
  }

  /** Whether the module, or one that it imports, has a top-level `await`. A first use could not wait for that. */
  #awaits(start: string): boolean {
    const reached = new Set([start]);
    for (const path of reached) {
      if (this.#withoutAwait.has(path) || !CODE.test(path)) continue;
      const module = this.#modules.compiled(path);
      // Of a module that cannot be compiled, nothing is known.
      if ('problem' in module || module.awaits) return true;
      if (module.format === 'commonjs') continue;
      for (const { specifier } of module.imports) {
        const next = isBuiltin(specifier) ? undefined : this.#modules.find(path, specifier, 'import');
        if (next !== undefined) reached.add(next);
      }
    }
    for (const path of reached) this.#withoutAwait.add(path);
    return false;
  }
}
