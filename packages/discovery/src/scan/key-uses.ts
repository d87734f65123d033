// Lookups by a literal key, which `sinter check` verifies. Many libraries have a `get('name')`, so only a call on
// what is known to be one of Sinter's objects counts.
import type { CallExpression, Node } from 'oxc-parser';
import { SINTER } from '#model';
import type { ScannedKeyUse } from './file-scan.js';
import { keyName, pathOf, withoutCasts } from './names.js';
import type { SourceFile } from './source-file.js';
import { scanTypeArguments } from './type-syntax.js';

const TYPES = new Set(['Container', 'BeanManager', 'Instance']);
const FUNCTIONS = new Set(['createContainer', 'createTestContainer', 'currentContainer']);

function localNames(source: SourceFile, exported: ReadonlySet<string>): string[] {
  return source.imports
    .filter(
      ([, specifier, name]) => exported.has(name) && source.specifiers[specifier]!.split('/')[0] === SINTER,
    )
    .map(([local]) => local);
}

/** The names that are declared as, or assigned, an object with lookup methods. Scopes are not tracked. */
export function findContainers(source: SourceFile): string[] {
  const anyOf = (exported: ReadonlySet<string>): string =>
    localNames(source, exported).join('|').replaceAll('$', '\\$');
  const [types, functions] = [anyOf(TYPES), anyOf(FUNCTIONS)];
  const forms = [
    ...(types ? [`[?!]?\\s*:\\s*(?:${types})\\b(?!\\[)`] : []),
    ...(functions ? [`\\s*=\\s*(?:await\\s+)?(?:${functions})\\(`] : []),
  ];
  if (forms.length === 0) return [];
  return [...new Set(source.text.match(new RegExp(`(?<![\\w$#])#?[\\w$]+(?=${forms.join('|')})`, 'g')))];
}

export function scanKeyUse(
  call: CallExpression,
  source: SourceFile,
  containers: readonly string[],
): ScannedKeyUse | undefined {
  const callee = withoutCasts(call.callee);
  if (callee.type !== 'MemberExpression') return undefined;
  const object = withoutCasts(callee.object);
  const isKnown =
    object.type === 'CallExpression'
      ? localNames(source, FUNCTIONS).includes(lastName(object.callee) ?? '')
      : containers.includes(lastName(object) ?? '');
  const receiver = isKnown ? undefined : pathOf(object);
  if (!isKnown && !(receiver && source.isImported(receiver[0]!))) return undefined;
  const [argument] = call.arguments;
  return {
    receiver,
    method: keyName(callee.property, callee.computed)!,
    key: keyName(withoutCasts(argument as CallExpression), true)!,
    typeArgument: scanTypeArguments(call.typeArguments, source)?.[0],
    ...source.position(argument!.start),
  };
}

function lastName(node: Node): string | undefined {
  if (node.type === 'Identifier') return node.name;
  return node.type === 'MemberExpression' ? keyName(node.property, node.computed) : undefined;
}
