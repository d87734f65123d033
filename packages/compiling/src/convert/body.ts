// One walk over a module's code. It finds what the loader has to supply, and makes each change to an export known.
import type { CallExpression, Node, Program } from 'oxc-parser';
import { SELF, type Request } from '../compiled-module.js';
import { lineAt } from '../syntax-fault.js';
import type { Edits } from './edits.js';
import { forEachChild, isFunction, isShadowed, namesIn } from './scopes.js';

export interface BodyFacts {
  readonly requests: Request[];
  /** Each name that stands outside the metadata of decorators. */
  readonly used: Set<string>;
  mutable: boolean;
  awaits: boolean;
  usesMeta: boolean;
  computedAt: number | undefined;
}

/** `exports` has the names under which each variable is exported. `metadata` is the helper that records types. */
export function readBody(
  program: Program,
  code: string,
  edits: Edits,
  exports: ReadonlyMap<string, readonly string[]>,
  metadata: string | undefined,
): BodyFacts {
  const facts: BodyFacts = {
    requests: [],
    used: new Set(),
    mutable: false,
    awaits: false,
    usesMeta: false,
    computedAt: undefined,
  };
  const ancestors: Node[] = [];
  let functions = 0;

  const request = (argument: Node | undefined, format: Request['format']): void => {
    const specifier = literalIn(argument);
    if (specifier === undefined) facts.computedAt ??= lineAt(code, argument?.start ?? 0);
    else
      facts.requests.push({
        specifier,
        format,
        line: lineAt(code, argument!.start),
        eager: functions === 0 && format === 'require',
      });
  };

  /** The arguments that report the new values of the exports which `target` changes. */
  const changes = (target: Node): string[] => {
    const changed =
      exports.size === 0
        ? []
        : namesIn(target).filter((name) => exports.has(name) && !isShadowed(name, ancestors));
    facts.mutable ||= changed.length > 0;
    return changed.flatMap((local) => exports.get(local)!.map((name) => `${JSON.stringify(name)}, ${local}`));
  };

  /** Returns what to write once the node's children have been visited. */
  function enter(node: Node): string | false | undefined {
    switch (node.type) {
      case 'Identifier':
        facts.used.add(node.name);
        return false;
      case 'MetaProperty':
        if (node.meta.name !== 'import') return false;
        facts.usesMeta = true;
        edits.replace(node.start, node.end, `${SELF}.meta`);
        return false;
      case 'ImportExpression':
        edits.replace(node.start, node.start + 'import'.length, `${SELF}.import`);
        request(node.source, 'import');
        return undefined;
      case 'CallExpression':
        if (isCallOf(node, metadata)) return false;
        if (isCallOf(node, 'require')) request(node.arguments[0], 'require');
        if (
          !isCallOf(node, 'createRequire') ||
          !/^\(\s*import\.meta\.url\s*\)$/.test(code.slice(node.callee.end, node.end))
        )
          return undefined;
        edits.replace(node.start, node.end, `${SELF}.require`);
        return false;
      case 'AwaitExpression':
        facts.awaits ||= functions === 0;
        return undefined;
      case 'VariableDeclaration':
        facts.awaits ||= functions === 0 && node.kind === 'await using';
        return undefined;
      case 'AssignmentExpression':
      case 'UpdateExpression': {
        // What a statement of the module itself assigns is reported after it, as a declaration is.
        if (
          ancestors.length === 1 &&
          ancestors[0]!.type === 'ExpressionStatement' &&
          node.type === 'AssignmentExpression'
        )
          return undefined;
        const changed = changes(node.type === 'UpdateExpression' ? node.argument : node.left);
        if (changed.length > 0) edits.insert(node.start, `${SELF}.after(`.repeat(changed.length));
        return changed.map((each) => `, ${each})`).join('');
      }
      default:
        facts.awaits ||= node.type === 'ForOfStatement' && node.await && functions === 0;
        return undefined;
    }
  }

  function visit(node: Node): void {
    const after = enter(node);
    if (after === false) return;
    const depth = Number(isFunction(node));
    const looped =
      node.type === 'ForInStatement' || node.type === 'ForOfStatement' ? changes(node.left) : undefined;
    const body = looped?.length ? (node as { body: Node }).body : undefined;
    if (body) edits.insert(body.start, `{${looped!.map((each) => `${SELF}.set(${each});`).join('')}`);
    ancestors.push(node);
    functions += depth;
    forEachChild(node, visit);
    functions -= depth;
    ancestors.pop();
    if (after || body) edits.insert(node.end, after || '}');
  }

  for (const statement of program.body) {
    const isList = statement.type === 'ExportNamedDeclaration' && !statement.declaration;
    if (statement.type !== 'ImportDeclaration' && !isList) visit(statement);
  }
  return facts;
}

function isCallOf({ callee }: CallExpression, name: string | undefined): boolean {
  return callee.type === 'Identifier' && callee.name === name;
}

function literalIn(node: Node | undefined): string | undefined {
  if (node?.type === 'Literal') return typeof node.value === 'string' ? node.value : undefined;
  return node?.type === 'TemplateLiteral' && node.expressions.length === 0
    ? (node.quasis[0]!.value.cooked ?? undefined)
    : undefined;
}
