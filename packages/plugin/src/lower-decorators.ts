import { Visitor } from 'oxc-parser';
import { loadEsbuild, parseCode } from '#build';

/**
 * Compiles the decorators that are left in JavaScript, which Node cannot run. Oxc compiles only legacy
 * ones, so what it leaves is standard, whichever tsconfig applied.
 */
export async function lowerDecorators(
  code: string,
  id: string,
): Promise<{ code: string; map: string } | undefined> {
  if (!/(?:^|[\s{};(=])(?:@[\p{ID_Start}_$(]|accessor\s)/u.test(code)) return undefined;
  const { program, errors } = parseCode('module.js', code);
  if (errors.length > 0) return undefined;
  let found = false;
  const note = (): void => void (found = true);
  new Visitor({ Decorator: note, AccessorProperty: note }).visit(program);
  if (!found) return undefined;
  const { transform } = await loadEsbuild(`to compile the standard decorators in ${id}`);
  const lowered = await transform(code, {
    sourcefile: id,
    sourcemap: true,
    supported: { decorators: false },
  });
  return { code: lowered.code, map: lowered.map };
}
