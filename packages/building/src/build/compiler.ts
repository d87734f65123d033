import { join } from 'node:path';
import { compile, countAnnotations, declaredIn, type Compilation, type CompileJob } from '#compiling';
import type { CodeResolver, Executor } from '#discovery';
import { SINTER_PACKAGES, type Project } from '#wiring';

/** Compiles each file once. */
export class Compiler {
  readonly #project: Project;
  readonly #resolver: CodeResolver;
  readonly #compiled = new Map<string, Compilation>();

  constructor(project: Project, resolver: CodeResolver) {
    this.#project = project;
    this.#resolver = resolver;
  }

  /** Compiles files in the pool, before it is known which of them are needed. This thread runs `meanwhile`, and then helps. */
  async compileAhead(
    paths: readonly string[],
    executor: Executor,
    meanwhile: () => Promise<void>,
  ): Promise<void> {
    const task = {
      module: join(SINTER_PACKAGES, 'compiling/dist/index.js'),
      jobs: paths.map((path) => this.#jobFor(path)),
    };
    const results = await executor.compile<CompileJob, Compilation>(task, meanwhile);
    results.forEach((result, index) => this.#compiled.set(paths[index]!, result));
  }

  get(path: string): Compilation {
    let result = this.#compiled.get(path);
    if (!result) {
      // The module of "sinter generate" would import every bean, and bring a plan of its own.
      const source = this.#project.moduleAt(path)?.wiring === undefined ? undefined : '';
      this.#compiled.set(path, (result = compile(this.#jobFor(path), source)));
    }
    return result;
  }

  #jobFor(path: string): CompileJob {
    const module = this.#project.moduleAt(path);
    const dialect = this.#resolver.dialectOf(path);
    return {
      path,
      dialect,
      declared: module && declaredIn(module),
      annotations: module && !dialect.legacyDecorators ? countAnnotations(module) : undefined,
    };
  }
}
