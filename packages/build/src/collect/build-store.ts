import { join } from 'node:path';
import { readTextFile, type CodeResolver, type Executor } from '#discovery';
import { SINTER } from '#model';
import { isInstalled } from '../code/file-kinds.js';
import { SINTER_PACKAGES } from '../code/own-files.js';
import { compile, readTypeTable, type CompileJob, type CompileResult } from '../compile/compiler.js';
import { countAnnotations } from '../compile/standard-decorators.js';
import type { TypeTable } from '../compile/type-table.js';
import type { ModuleStore } from '../link/modules.js';
import type { Emitted } from '../link/project-compiler.js';
import { declaredIn } from '../marks/place-marks.js';
import type { Project } from '../plan/project.js';

/** Compiles the modules of one build, with their marks if the app has a container. */
export class BuildStore implements ModuleStore {
  readonly #resolver: CodeResolver;
  readonly #compiled = new Map<string, CompileResult>();
  readonly #defers: boolean;
  #project: Project | undefined;

  constructor(resolver: CodeResolver, defers: boolean) {
    this.#defers = defers;
    this.#resolver = resolver;
  }

  /** From now on, modules are compiled with the marks of this project. */
  markFor(project: Project): void {
    this.#project = project;
    for (const path of this.#compiled.keys())
      if (!isInstalled(path) || project.moduleAt(path)) this.#compiled.delete(path);
  }

  /** Compiles files in the pool, before it is known which of them are needed. This thread runs `meanwhile`, and then helps. */
  async compileAhead(
    paths: readonly string[],
    executor: Executor,
    meanwhile: () => Promise<void>,
  ): Promise<void> {
    const task = {
      module: join(SINTER_PACKAGES, 'build/dist/compiler.js'),
      jobs: paths.map((path) => this.#jobFor(path)),
    };
    const results = await executor.compile<CompileJob, CompileResult>(task, meanwhile);
    results.forEach((result, index) => this.#compiled.set(paths[index]!, result));
  }

  compile(path: string): CompileResult {
    let result = this.#compiled.get(path);
    if (!result) {
      // The module of "sinter generate" would import every bean, and bring a plan of its own.
      const source = this.#project?.moduleAt(path)?.wiring === undefined ? undefined : '';
      this.#compiled.set(path, (result = compile(this.#jobFor(path), source)));
    }
    return result;
  }

  compileEmitted(
    path: string,
    _consulted: readonly string[],
    emit: () => Emitted | undefined,
  ): CompileResult | undefined {
    const emitted = emit();
    return emitted && compile({ ...this.#jobFor(path), emitted });
  }

  typeTableOf(path: string): TypeTable {
    return readTypeTable(path, readTextFile(path));
  }

  #jobFor(path: string): CompileJob {
    const module = this.#project?.moduleAt(path);
    const dialect = this.#resolver.dialectOf(path);
    return {
      path,
      dialect,
      defers: this.#defers && !isInstalled(path) && this.#resolver.packageOf(path).name !== SINTER,
      declared: module ? declaredIn(module) : this.#project && !isInstalled(path) ? [] : undefined,
      annotations: module && !dialect.legacyDecorators ? countAnnotations(module) : undefined,
    };
  }
}
