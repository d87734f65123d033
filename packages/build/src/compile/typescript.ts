import type * as Oxc from 'oxc-transform';
import type { CompileJob } from './compiler.js';
import { compileStandardDecorators, needsStandardDecorators } from './standard-decorators.js';
import { faultAmong, lineFinder } from '../code/syntax-fault.js';
import type { TypeQuestion } from './type-questions.js';

interface Transformed {
  readonly code: string;
  readonly mappings: string;
  /** What the transformer has warned of. */
  readonly warnings: readonly TypeQuestion[];
}

/** Compiles one file by itself, as its tsconfig says, and leaves its imports and exports in place. */
export function toJavaScript({ path, dialect, annotations }: CompileJob, source: string): Transformed {
  const { legacyDecorators, emitsMetadata, definesFields, keepsImports, strictNulls, jsx } = dialect;
  if (!legacyDecorators && needsStandardDecorators(path, source, annotations))
    return { ...compileStandardDecorators(path, source, dialect), warnings: [] };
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
  const warnings = errors.map(({ message, labels }): TypeQuestion => ({
    line: lineFinder(source)(labels[0]?.start ?? 0),
    subject: `what its transformer warns of ("${message.split('. ')[0]}")`,
    kind: 'code',
  }));
  return { code, mappings: map?.mappings ?? '', warnings };
}
