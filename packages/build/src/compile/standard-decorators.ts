// Oxc compiles only legacy decorators. Sinter's annotations mean the same in both dialects, so esbuild is needed only
// for a file that has other standard decorators.
import type * as Esbuild from 'esbuild';
import { Visitor, type Decorator, type Node } from 'oxc-parser';
import { requireVersion, SinterError } from '#api';
import type { Dialect } from '#discovery';
import type { AnnotationRef, SourceModule } from '#model';
import { parseCode } from '../code/parse.js';
import { SyntaxFault } from '../code/syntax-fault.js';

/** How many decorators of the module's classes are annotations. Undefined if one of them has another decorator. */
export function countAnnotations({ types = [] }: SourceModule): number | undefined {
  const classes = types.filter((type) => type.kind === 'class').filter(({ mixin }) => !mixin);
  if (classes.some(({ hasOtherDecorators }) => hasOtherDecorators)) return undefined;
  return classes
    .flatMap((type) => [type, ...(type.members ?? [])])
    .flatMap((part): readonly AnnotationRef[] => part.annotations ?? [])
    .filter(({ inType }) => !inType).length;
}

export function needsStandardDecorators(path: string, source: string, annotations = 0): boolean {
  if (!source.includes('@')) return false;
  const { program, errors } = parseCode(path, source);
  let [count, onPrivateName] = [0, false];
  const note = ({ decorators, key }: { decorators: readonly Decorator[]; key: Node }): void => {
    onPrivateName ||= decorators.length > 0 && key.type === 'PrivateIdentifier';
  };
  new Visitor({
    Decorator() {
      count++;
    },
    PropertyDefinition: note,
    MethodDefinition: note,
    AccessorProperty: note,
  }).visit(program);
  return errors.length === 0 && count > 0 && (count !== annotations || onPrivateName);
}

export function compileStandardDecorators(
  path: string,
  source: string,
  { keepsImports, definesFields, jsx }: Dialect,
): { code: string; mappings: string } {
  const { transformSync } = loadEsbuild();
  try {
    const { code, map } = transformSync(source, {
      loader: path.endsWith('x') ? 'tsx' : 'ts',
      target: 'node20',
      supported: { decorators: false },
      sourcemap: 'external',
      sourcesContent: false,
      logLevel: 'silent',
      jsx: jsx.automatic ? 'automatic' : 'transform',
      jsxImportSource: jsx.source,
      jsxFactory: jsx.factory,
      jsxFragment: jsx.fragment,
      tsconfigRaw: {
        compilerOptions: { useDefineForClassFields: definesFields, verbatimModuleSyntax: keepsImports },
      },
    });
    return { code, mappings: (JSON.parse(map) as { mappings: string }).mappings };
  } catch (error) {
    const [first] = (error as Partial<Esbuild.TransformFailure>).errors ?? [];
    throw first ? new SyntaxFault(first.text, first.location?.line) : error;
  }
}

function loadEsbuild(): typeof Esbuild {
  let esbuild: typeof Esbuild;
  try {
    esbuild = module.require('esbuild') as typeof Esbuild;
  } catch (cause) {
    const message =
      'Sinter needs esbuild to compile the standard decorators of this file.\nRun "npm install --save-dev esbuild".';
    throw new SinterError('missing-esbuild', message, { cause });
  }
  requireVersion('Compiling standard decorators', 'esbuild', esbuild.version, '0.21.3');
  return esbuild;
}
