import type { SourceMapping } from '../code/source-mapping.js';
import type { Format } from '../loader/host.js';
import type { PackageValue } from '../marks/bindings.js';
import type { RunTimeUses } from '../reach/run-time-uses.js';
import type { TypeQuestion } from './type-questions.js';

export const COMMONJS_VARIABLES = ['exports', 'require', 'module', '__filename', '__dirname'];

/** An export of a package that compiled code takes from a `require`. `at` is where in the body it has been required. */
export interface RequiredValue extends PackageValue {
  readonly at: number;
}

/** An `import` or an `export ... from`. In a pair, `*` stands for the whole module. */
export interface Import {
  readonly specifier: string;
  readonly line: number;
  readonly bindings: [local: string, imported: string][];
  readonly reexports: [exported: string, imported: string][];
  readonly star?: true;
  /** The bindings that no code uses. A compiler that sees one file keeps them, although they may name types. */
  maybeTypes?: string[];
  /** Where it runs in the body of a CommonJS module. Absent if it runs before the body. */
  at?: number;
}

/** A call of `require` or `import` whose specifier is known. */
export interface Request {
  readonly specifier: string;
  readonly format: Format;
  readonly line: number;
  /** It runs with the module, and not in a function. */
  readonly eager: boolean;
  /** It is a statement of its own, so nothing uses what it gives. */
  readonly isForEffect?: true;
}

/** What keeps an import of a package from waiting for its first use, and the line that shows it. */
export interface Need {
  /** It has no binding in use, top-level code uses one, one is exported again, or it is a `require` of another form. */
  readonly reason: 'effect' | 'use' | 'export' | 'form';
  readonly line: number;
}

/** How a module's code lets its imports of packages be deferred. */
export interface Deferrable {
  readonly specifiers: readonly string[];
  readonly needs: readonly (readonly [specifier: string, need: Need])[];
  /** At each `at`, the body has a function in parentheses, before which the linker writes what is to call it. */
  readonly requires: readonly {
    readonly specifier: string;
    readonly at: number;
    /** The variables that it declares. The body calls them at each use. */
    readonly names: readonly string[];
    readonly isDestructured: boolean;
  }[];
}

/**
 * A module as the body of a function, with what a linker has to know of it. It is plain data, and depends on no other
 * file. In the body, each imported name is a function that reads the export.
 */
export interface CompiledModule extends RunTimeUses {
  readonly format: 'module' | 'commonjs';
  readonly body: string;
  readonly imports: readonly Import[];
  /** It was written with `import` or `export`, whatever its format. */
  readonly hasModuleSyntax: boolean;
  /** The exports that are its own variables. */
  readonly locals: readonly (readonly [exported: string, local: string])[];
  /** Its default export is a function declaration that has no name. */
  readonly hasNamelessFunction: boolean;
  /** It is TypeScript, in which a re-export may name a type. */
  readonly reexportsTypes: boolean;
  readonly awaits: boolean;
  /** A CommonJS module's default export is all that it exports, as it is to Node. */
  readonly isNodeModule: boolean;
  /** Its tsconfig has `esModuleInterop`. */
  readonly hasInterop: boolean;
  /** An ES module that calls `require` without declaring it, as `import x = require()` does. */
  readonly borrowsRequire: boolean;
  /** The variables of CommonJS, such as `module`, whose names it declares for something else. */
  readonly shadows: readonly string[];
  readonly packageValues: readonly PackageValue[];
  readonly requiredValues: readonly RequiredValue[];
  /** What has to be known of other files to tell whether it was compiled as TypeScript would have. */
  readonly questions: readonly TypeQuestion[];
  /** It is absent unless the module was compiled for deferring. */
  readonly deferrable?: Deferrable | undefined;
  readonly map: SourceMapping;
}
