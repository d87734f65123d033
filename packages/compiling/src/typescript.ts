import type * as Oxc from 'oxc-transform';
import type { CompileJob } from './compile.js';
import { compileStandardDecorators, needsStandardDecorators } from './standard-decorators.js';
import { faultAmong } from './syntax-fault.js';

export interface JavaScript {
  readonly code: string;
  readonly mappings: string;
}

/** Compiles one file by itself, as its tsconfig says, and leaves its imports and exports in place. */
export function toJavaScript({ path, dialect, annotations }: CompileJob, source: string): JavaScript {
  const { legacyDecorators, emitsMetadata, definesFields, keepsImports, strictNulls, jsx } = dialect;
  if (!legacyDecorators && needsStandardDecorators(path, source, annotations))
    return compileStandardDecorators(path, source, dialect);
  // The bundler plugin shares this package, and has no use for the compiler.
  const { transformSync } = require('oxc-transform') as typeof Oxc;
  const { code, map, errors } = transformSync(path, source, {
    target: 'node20',
    sourcemap: true,
    decorator: {
      legacy: true,
      emitDecoratorMetadata: legacyDecorators && emitsMetadata,
      strictNullChecks: strictNulls,
    },
    assumptions: { setPublicClassFields: !definesFields },
    typescript: {
      onlyRemoveTypeImports: keepsImports,
      removeClassFieldsWithoutInitializer: !definesFields,
      jsxPragma: jsx.factory,
      jsxPragmaFrag: jsx.fragment,
    },
    jsx: jsx.automatic
      ? { runtime: 'automatic', importSource: jsx.source }
      : { runtime: 'classic', pragma: jsx.factory, pragmaFrag: jsx.fragment },
  });
  const fault = faultAmong(errors, source);
  if (fault) throw fault;
  return { code, mappings: map?.mappings ?? '' };
}
