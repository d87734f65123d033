import type { ParamPattern, TSTypeAnnotation, TSTypeParameterDeclaration } from 'oxc-parser';
import { flag, nonEmpty, type ScannedParameter, type ScannedSignature } from './file-scan.js';
import type { SourceFile } from './source-file.js';
import { scanAnnotatedType, scanTypeParameters } from './type-syntax.js';
import { scanDecorators } from './value-syntax.js';

interface FunctionLike {
  readonly typeParameters?: TSTypeParameterDeclaration | null;
  readonly params: readonly ParamPattern[];
  readonly returnType?: TSTypeAnnotation | null;
}

/** The parameters have no positions: a factory's signatures are reported in other files. */
export function scanSignature(
  name: string | undefined,
  node: FunctionLike,
  source: SourceFile,
): ScannedSignature {
  return {
    name,
    typeParameters: scanTypeParameters(node.typeParameters, source),
    parameters: nonEmpty(scanParameters(node.params, source, false)),
    type: scanAnnotatedType(node.returnType, source),
  };
}

export function scanParameters(
  nodes: readonly ParamPattern[],
  source: SourceFile,
  placed: boolean,
): ScannedParameter[] {
  const parameters: ScannedParameter[] = [];
  for (const node of nodes) {
    const declared = node.type === 'TSParameterProperty' ? node.parameter : node;
    const typed = declared.type === 'AssignmentPattern' ? declared.left : declared;
    const binding = typed.type === 'RestElement' ? typed.argument : typed;
    if (binding.type === 'Identifier' && binding.name === 'this') continue;
    const position = placed
      ? source.position(Math.min(node.start, node.decorators?.[0]?.start ?? node.start))
      : undefined;
    parameters.push({
      name:
        binding.type === 'Identifier'
          ? binding.name
          : source.excerpt(binding).replace(/(?<=[}\]])\??\s*:.*/, ''),
      line: position?.line,
      column: position?.column,
      type: scanAnnotatedType(typed.typeAnnotation, source),
      optional: flag(declared.type === 'AssignmentPattern' || typed.optional),
      rest: flag(typed.type === 'RestElement'),
      decorators: scanDecorators(node.decorators, source),
    });
  }
  return parameters;
}
