import type { PackageValue } from './marks/bindings.js';

/** The parameter through which a compiled module reaches the loader. */
export const SELF = '$sinter';

/** An `import` or an `export ... from`. In a pair, `*` stands for the whole module. */
export interface Import {
  readonly specifier: string;
  readonly line: number;
  readonly bindings: [local: string, imported: string][];
  readonly reexports: [exported: string, imported: string][];
  readonly star?: true;
  /** No code uses it, so TypeScript leaves it out if it names only types. */
  mayBeType?: true;
  /** Where it runs in the body of a CommonJS module. Absent if it runs before the body. */
  at?: number;
}

/** A call of `require` or `import` with a literal. */
export interface Request {
  readonly specifier: string;
  readonly format: 'import' | 'require';
  readonly line: number;
  /** It runs with the module, and not in a function. */
  readonly eager: boolean;
}

export interface SourceMapping {
  /** Absolute paths. */
  readonly sources: readonly string[];
  /** Those of the body. */
  readonly mappings: string;
  /** A segment that leads from the last one to the start of the next source, so that mappings can be joined as text. */
  readonly onward: string;
}

/** A module as the body of a function, with what a linker has to know of it. It is plain data, and depends on no other file. */
export interface CompiledModule {
  readonly format: 'module' | 'commonjs';
  readonly body: string;
  readonly imports: readonly Import[];
  readonly requests: readonly Request[];
  /** It was written with `import` or `export`, whatever its format. */
  readonly hasModuleSyntax: boolean;
  /** The names that it exports, apart from those of `export *`. */
  readonly exported: readonly string[];
  /** The exported functions, which exist before the body runs. */
  readonly hoisted: readonly (readonly [exported: string, local: string])[];
  /** An export can change after the module has run. */
  readonly mutable: boolean;
  readonly awaits: boolean;
  /** A CommonJS module's default export is all that it exports, as it is to Node. */
  readonly isNodeModule: boolean;
  /** An ES module that calls `require` without declaring it, as `import x = require()` does. */
  readonly borrowsRequire: boolean;
  /** It asks where it is, with `import.meta` or `__dirname`. */
  readonly locatesItself: boolean;
  /** The line of a `require` or `import()` of a computed name. */
  readonly computedAt: number | undefined;
  readonly packageValues: readonly PackageValue[];
  readonly map: SourceMapping;
}
