import { isBuiltin } from 'node:module';
import { fileURLToPath } from 'node:url';
import type { CodeResolver } from '#discovery';
import { problem, type Problem } from '#model';
import { isInstalled, NEEDS_COMPILING, slashedRelative, TYPESCRIPT } from '../code/file-kinds.js';
import { sourceLine } from '../code/source-mapping.js';
import type { CompiledModule, Import } from '../compile/compiled-module.js';
import type { CompileResult } from '../compile/compiler.js';
import { helperPath } from '../compile/helper-paths.js';
import type { TypeQuestion } from '../compile/type-questions.js';
import type { TypeTable } from '../compile/type-table.js';
import type { Format } from '../loader/host.js';
import { mayExport, namesOnlyTypes, type ModuleLookup } from './elision.js';
import { ownCompilerAdvice } from './own-compiler.js';
import { ProjectCompiler, type Emitted } from './project-compiler.js';
import { TypeAnswers } from './type-answers.js';

/** How compiled modules are made and kept, which differs between a build and `sinter dev`. */
export interface ModuleStore {
  compile(path: string): CompileResult;
  /** The module as the project's own compiler makes it. The result depends on the `consulted` files too. */
  compileEmitted(
    path: string,
    consulted: readonly string[],
    emit: () => Emitted | undefined,
  ): CompileResult | undefined;
  typeTableOf(path: string): TypeTable;
}

export interface ModulesOptions {
  readonly root: string;
  readonly entry: string;
  readonly resolver: CodeResolver;
  readonly store: ModuleStore;
  readonly onWarning: (warning: Problem) => void;
}

/** Finds and compiles the modules of an app, in the same way for `sinter build` and `sinter dev`. */
export class Modules {
  readonly root: string;
  readonly resolver: CodeResolver;
  /** The entry point is a source, and not what a compiler has made of one. */
  readonly runsSource: boolean;
  readonly #options: ModulesOptions;
  readonly #compiled = new Map<string, CompileResult>();
  readonly #runnable = new Map<string, CompileResult>();
  readonly #answers: TypeAnswers;
  readonly #projectCompiler: ProjectCompiler;
  readonly #staleBuilds = new Set<string>();

  constructor(options: ModulesOptions) {
    const { root, entry, resolver, store } = options;
    this.root = root;
    this.resolver = resolver;
    this.runsSource = NEEDS_COMPILING.test(entry) || !resolver.buildOf(entry)?.isOutput(entry);
    this.#options = options;
    const tables = new Map<string, TypeTable>();
    this.#answers = new TypeAnswers(
      resolver,
      (path) => tables.get(path) ?? tables.set(path, store.typeTableOf(path)).get(path)!,
      (source, name) => {
        const module = this.compiled(source);
        return 'problem' in module || module.locals.some(([exported]) => exported === name);
      },
    );
    this.#projectCompiler = new ProjectCompiler(resolver);
  }

  close(): void {
    this.#projectCompiler.close();
  }

  /** The file that is to run for an import. */
  find(importer: string, specifier: string, format: Format): string | undefined {
    const request = specifier.startsWith('file:') ? fileURLToPath(specifier) : specifier;
    const found = helperPath(specifier) ?? this.resolver.resolve(importer, request, format);
    return found && this.inRunningForm(found);
  }

  /** Whether the sources of the workspace's library in that directory run, because its build is out of date. */
  compilesLibrary(directory: string): boolean {
    const build = this.runsSource ? this.resolver.buildOf(`${directory}/package.json`) : undefined;
    return build?.editedSource !== undefined && build.compilations.some(({ outDir }) => outDir !== undefined);
  }

  /** A source and its output must not both run. This gives the one that does, and warns if that is a stale output. */
  inRunningForm(path: string): string {
    const build = isInstalled(path) ? undefined : this.resolver.buildOf(path);
    if (!build) return path;
    if (TYPESCRIPT.test(path)) {
      const output = this.runsSource ? undefined : build.outputOf(path);
      return output === undefined ? path : this.inRunningForm(output);
    }
    if (!build.isOutput(path) || build.editedSource === undefined) return path;
    const source = this.runsSource ? build.sourceOf(path) : undefined;
    if (source !== undefined) return source;
    if (this.#staleBuilds.size < this.#staleBuilds.add(build.directory).size) {
      const { name } = this.resolver.packageOf(path);
      const directory = slashedRelative(this.root, build.directory) || '.';
      const message = `This source has changed since ${name} was built, so the app runs its old code.\nBuild ${name}, in ${directory}, and then run this command again.`;
      this.#options.onWarning(
        problem('stale-output', message, { file: this.fileOf(build.editedSource), line: 1 }),
      );
    }
    return path;
  }

  /** The file as Sinter's own compiler makes it. */
  compiled(path: string): CompileResult {
    let result = this.#compiled.get(path);
    if (!result) this.#compiled.set(path, (result = this.#options.store.compile(path)));
    return result;
  }

  /** The same or, where types decide what the output is, the file as the project's own TypeScript makes it. */
  runnable(path: string): CompileResult {
    let result = this.#runnable.get(path);
    if (!result) this.#runnable.set(path, (result = this.#makeRunnable(path)));
    return result;
  }

  /** Whether the import names only types, and so must not run. */
  isElided(path: string, module: CompiledModule, imported: Import): boolean {
    return namesOnlyTypes(
      path,
      imported,
      this.#lookUp(module, (found) => TYPESCRIPT.test(found)),
    );
  }

  /** A problem for each name of the import that an ES module is known not to export. */
  findMissingExports(path: string, module: CompiledModule, imported: Import): Problem[] {
    const { specifier, bindings, reexports, maybeTypes, line } = imported;
    const isEsModule = (found: string): boolean =>
      (this.compiled(found) as CompiledModule).format === 'module';
    const lookUp = this.#lookUp(module, (found) => !/\.(?:json|node)$/.test(found) && isEsModule(found));
    const names = [
      ...bindings.filter(([local]) => !maybeTypes?.includes(local)),
      ...(module.reexportsTypes ? [] : reexports),
    ];
    return [...new Set(names.map(([, name]) => name))]
      .filter((name) => !mayExport(path, specifier, name, lookUp))
      .map((name) =>
        problem(
          'missing-export',
          `'${specifier}' does not provide an export named '${name}'.\nCorrect the import. If the name is a type, write "import type".`,
          this.locationOf(path, module, line),
        ),
      );
  }

  unresolved(path: string, module: CompiledModule, { specifier, line }: Import): Problem {
    const name = /^(?:@[^/]+\/)?[^/.][^/]*/.exec(specifier)?.[0];
    const library =
      name === undefined
        ? undefined
        : this.resolver.findPackage(this.resolver.packageOf(path).directory, name);
    const at = this.locationOf(path, module, line);
    if (!library || library.installedAs !== undefined)
      return problem(
        'unresolved-import',
        `'${specifier}' cannot be resolved.\nCorrect the import, or install the package.`,
        at,
      );
    const message = `'${specifier}' leads to no file of ${library.name}.\nBuild that package, in ${slashedRelative(this.root, library.directory)}, or correct the import.`;
    return problem('no-build', message, at);
  }

  /** The place in the source that a line of a module's JavaScript comes from. */
  locationOf(path: string, { map }: CompiledModule, line: number): { file: string; line: number } {
    return {
      file: this.fileOf(map.sources.length === 1 ? map.sources[0]! : path),
      line: map.sources.length === 1 ? sourceLine(map, line) : line,
    };
  }

  fileOf(path: string): string {
    return slashedRelative(this.root, path);
  }

  #lookUp({ format }: CompiledModule, canRead: (path: string) => boolean): ModuleLookup {
    return (importer, specifier) => {
      if (isBuiltin(specifier)) return 'opaque';
      const path = this.find(importer, specifier, format === 'module' ? 'import' : 'require');
      if (path === undefined) return undefined;
      const module = canRead(path) ? this.compiled(path) : undefined;
      return module && !('problem' in module) ? { path, module } : 'opaque';
    };
  }

  #makeRunnable(path: string): CompileResult {
    const module = this.compiled(path);
    if ('problem' in module || module.questions.length === 0) return module;
    const { open, consulted } = this.#answers.findOpen(path, module.questions);
    if (open.length === 0) return module;
    const emitted = this.#options.store.compileEmitted(path, consulted, () =>
      this.#projectCompiler.emit(path),
    );
    if (emitted) return emitted;
    const problemOf = ({ subject, line }: TypeQuestion): Problem =>
      problem(
        'needs-own-compiler',
        `Only TypeScript can compile ${subject}, and the project's TypeScript is missing or has not compiled this file.\n` +
          `Install typescript, and have the tsconfig include the file. Or ${ownCompilerAdvice(this.root, this.#options.entry, this.resolver)}.`,
        { file: this.fileOf(path), line },
      );
    // A global whose members are read is most often no enum at all.
    const certain = open.find(
      ({ kind, name, specifier }) => kind === 'code' && (name === undefined || specifier !== undefined),
    );
    if (certain) return { problem: { ...problemOf(certain), file: path } };
    const metadata = open.find(({ kind }) => kind === 'metadata');
    if (metadata) this.#options.onWarning(problemOf(metadata));
    return module;
  }
}
