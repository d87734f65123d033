// Tells from its surroundings what code does with a path.
import type { Node } from 'oxc-parser';
import { parentOf } from '../code/scopes.js';
import { calleeName, keyOf, withoutParentheses } from './values.js';

/**
 * `loaded`: it goes to `require` or `import()`. `read`: its files are read or served as they are. `written`: files are
 * made there. `kept`: it is exported, or stored for later. `passed`: it goes to code that may do any of these.
 */
export type Usage = 'loaded' | 'read' | 'written' | 'kept' | 'passed';

const READS =
  /^(?:read(?:File|Json)\w*|createReadStream|sendFile|download|static|serve(?:Static|Favicon)?|favicon|useStaticAssets|setBaseViewsDir|renderFile|compileFile|copy\w*|cp(?:Sync)?)$/i;
const WRITES =
  /^(?:mkdir|mkdtemp|ensure(?:Dir|File)|(?:write|append|output)(?:File|Json)|createWriteStream|rm|rmdir|unlink)(?:Sync)?$/i;
/** These only look at the text of a path. Sinter's own functions take one to find the project. */
const IGNORES =
  /^(?:relative|basename|extname|isAbsolute|createRequire|chdir|log|info|warn|error|debug|\w*Error|create(?:Test)?Container)$/;

const TESTS_TEXT = /^(?:length|includes|startsWith|endsWith|(?:lastI|i)ndexOf|match|search|protocol)$/;

/** Undefined if no file is reached there. */
export function usageOf(path: Node): Usage | undefined {
  const keys: string[] = [];
  for (let node = path, parent = parentOf(node)!; ; node = parent, parent = parentOf(node)!) {
    switch (parent.type) {
      case 'Property':
        keys.push(keyOf(parent) ?? '');
        continue;
      case 'ConditionalExpression':
        if (parent.test === node) return undefined;
        continue;
      case 'ArrayExpression':
      case 'ObjectExpression':
      case 'LogicalExpression':
      case 'ParenthesizedExpression':
      case 'SpreadElement':
        continue;
      case 'CallExpression':
      case 'NewExpression':
        return usageInCall(parent, node, keys);
      case 'MemberExpression':
        return parent.object === node && !TESTS_TEXT.test(keyOf(parent) ?? '') ? 'kept' : undefined;
      case 'AssignmentExpression':
        if (parent.left === node) return undefined;
        return keys.length > 0 ? usageByKey(keys[0]!) : 'kept';
      case 'BinaryExpression':
      case 'UnaryExpression':
      case 'IfStatement':
        return undefined;
      default:
        return keys.length > 0 ? usageByKey(keys[0]!) : 'kept';
    }
  }
}

function usageInCall(
  call: Extract<Node, { type: 'CallExpression' | 'NewExpression' }>,
  argument: Node,
  [key]: readonly string[],
): Usage | undefined {
  const name = calleeName(call);
  const callee = withoutParentheses(call.callee);
  const receiver = callee.type === 'MemberExpression' ? withoutParentheses(callee.object) : undefined;
  const owner = receiver?.type === 'Identifier' ? receiver.name : keyOf(receiver);
  if (IGNORES.test(name) || owner === 'console' || owner === 'SinterModule') return undefined;
  if (key !== undefined) return key === 'paths' && name === 'resolve' ? undefined : usageByKey(key);
  if (WRITES.test(name) || (/^(?:copy|cp|rename)/.test(name) && call.arguments[0] !== argument))
    return 'written';
  return READS.test(name) ? 'read' : 'passed';
}

function usageByKey(key: string): Usage {
  return /^(?:dest|destination|uploadDir|out(?:Dir|File)|autoSchemaFile)$/.test(key)
    ? 'written'
    : /^root(?:Path)?$/.test(key)
      ? 'read'
      : 'passed';
}
