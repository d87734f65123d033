// The one walk over a file's code: which imports it uses as values, what it looks up, whether it boots.
import type { CallExpression, Node, ObjectProperty, Program } from 'oxc-parser';
import type { NamePath } from './file-scan.js';
import { Mentions } from './mentions.js';
import { keyName, pathOf, withoutCasts } from './names.js';
import { visitorKeys } from './parser.js';
import { isTypeKey } from './type-key.js';

export interface Usage {
  readonly lookups: (string | NamePath)[];
  /** The calls whose lookup is a string. */
  readonly keyCalls: CallExpression[];
  readonly declaredKeys: string[];
  /** By their text, the `values` that are passed around, not only called, extended or looked into. */
  readonly valueUses: Map<string, NamePath>;
  readonly bootCalls: NamePath[];
  /** The specifiers of `import()` and `require()`. `null` stands for one that is computed. */
  readonly onDemand: Set<string | null>;
  topLevelAwait: boolean;
}

const LOOKUP_METHODS = new Set(['get', 'getAsync', 'select', 'event', 'withReplacement', 'getBeans']);
const LOOKUP_KEYS = new Set(['dependencies', 'classes', 'staticInjection', 'alternatives']);
/** Every lookup, boot and import on demand contains one of these words. The group is a first argument that is a plain name. */
const CLUE = new RegExp(
  `\\b(?:(?:${[...LOOKUP_METHODS].join('|')})\\b(?:\\((\\w+)[,)])?|${[...LOOKUP_KEYS].join('|')}|createContainer|types:|(?:import|require)\\s*\\()`,
  'g',
);

const TYPE_KEYS = new Set([
  'typeAnnotation',
  'typeParameters',
  'typeArguments',
  'superTypeArguments',
  'returnType',
  'implements',
]);
const NOT_CODE = new Set([
  'ImportDeclaration',
  'ExportAllDeclaration',
  'ExportSpecifier',
  'TSInterfaceDeclaration',
  'TSTypeAliasDeclaration',
  'TSDeclareFunction',
  'TSIndexSignature',
  'MetaProperty',
]);
/** For each type of node, the children whose value it passes on or stores. */
const PASSING = new Map([
  ['CallExpression', ['arguments']],
  ['NewExpression', ['arguments']],
  ['ArrayExpression', ['elements']],
  ['Property', ['value']],
  ['PropertyDefinition', ['value']],
  ['VariableDeclarator', ['init']],
  ['AssignmentExpression', ['right']],
  ['AssignmentPattern', ['right']],
  ['ReturnStatement', ['argument']],
  ['ArrowFunctionExpression', ['body']],
  ['ConditionalExpression', ['consequent', 'alternate']],
  ['LogicalExpression', ['left', 'right']],
]);
let codeKeys: Map<string, string[]> | undefined;

/** For each type of node, the keys of its children that can hold a use of a value. */
function findCodeKeys(): Map<string, string[]> {
  return new Map(
    Object.entries(visitorKeys()).map(([type, keys]) => [
      type,
      NOT_CODE.has(type) ? [] : keys.filter((key) => !TYPE_KEYS.has(key) && key !== 'id' && key !== 'label'),
    ]),
  );
}

/**
 * Removes from `unused` the names that the code uses as values. `bootNames` are the local names of
 * imports called `createContainer`. Scopes are not tracked: a local that hides an import counts as it.
 * `values` are the names that may be, or hold, a class.
 * Lookups of names that are not `isTopLevel` are left out: most arguments of `get` are local variables.
 */
export function scanUsage(
  program: Program,
  text: string,
  unused: Set<string>,
  bootNames: ReadonlySet<string>,
  values: ReadonlyMap<string, 'class' | 'namespace'>,
  isTopLevel: (name: string) => boolean,
): Usage {
  const usage: Usage = {
    lookups: [],
    keyCalls: [],
    declaredKeys: [],
    valueUses: new Map(),
    bootCalls: [],
    onDemand: new Set(),
    topLevelAwait: false,
  };
  const childKeys = (codeKeys ??= findCodeKeys());
  const mentions = new Mentions(text);
  const clues: number[] = [];
  for (let match = CLUE.exec(text); match; match = CLUE.exec(text)) {
    if (match[1] === undefined || isTopLevel(match[1])) clues.push(match.index);
  }
  for (const [name, kind] of values) addPassingPlaces(clues, text, name, kind === 'namespace');
  clues.sort((a, b) => a - b);
  let functionDepth = 0;
  let inKeys = false;

  function addValue(written: Node | null | undefined): void {
    const node = written && withoutCasts(written as CallExpression);
    if (inKeys || (node?.type !== 'Identifier' && node?.type !== 'MemberExpression')) return;
    const path = pathOf(node);
    if (path && values.get(path[0]!) === (path.length === 1 ? 'class' : 'namespace'))
      usage.valueUses.set(path.join('.'), path);
  }

  function addLookup(argument: Node | null | undefined): void {
    if (!argument || argument.type === 'SpreadElement') return;
    const node = withoutCasts(argument as CallExpression);
    if (node.type === 'ObjectExpression') {
      for (const each of node.properties) {
        if (each.type === 'Property' && keyName(each.key, each.computed) === 'type') addLookup(each.value);
      }
    } else if (node.type === 'Literal' || node.type === 'TemplateLiteral') {
      const key = keyName(node, true);
      if (key !== undefined && isTypeKey(key)) usage.lookups.push(key);
    } else {
      const path = pathOf(node);
      if (path && isTopLevel(path[0]!)) usage.lookups.push(path);
    }
  }

  function addImport(argument: Node | undefined): void {
    const isLiteral = argument?.type === 'Literal' || argument?.type === 'TemplateLiteral';
    usage.onDemand.add((isLiteral ? keyName(argument, true) : undefined) ?? null);
  }

  function inspectCall(call: CallExpression): void {
    const callee = withoutCasts(call.callee);
    const method = callee.type === 'MemberExpression' ? keyName(callee.property, callee.computed) : undefined;
    if (method !== undefined && LOOKUP_METHODS.has(method)) {
      const before = usage.lookups.length;
      addLookup(call.arguments[0]);
      const isKey = usage.lookups.length > before && typeof usage.lookups.at(-1) === 'string';
      if (isKey && withoutCasts(call.arguments[0] as CallExpression).type !== 'ObjectExpression')
        usage.keyCalls.push(call);
    } else if (callee.type === 'Identifier' && callee.name === 'require') addImport(call.arguments[0]);
    else if (method === 'createContainer' || (callee.type === 'Identifier' && bootNames.has(callee.name))) {
      const path = pathOf(callee);
      if (path) usage.bootCalls.push(path);
    }
  }

  function inspectProperty({ key, computed, value }: ObjectProperty): void {
    const name = keyName(key, computed) ?? '';
    const list = withoutCasts(value);
    if (list.type !== 'ArrayExpression') return;
    if (LOOKUP_KEYS.has(name)) list.elements.forEach(addLookup);
    else if (name === 'types')
      for (const each of list.elements)
        if (each?.type === 'Literal' && typeof each.value === 'string') usage.declaredKeys.push(each.value);
  }

  function visitChildren(node: Node): void {
    const children = node as unknown as Record<string, Node | (Node | null)[] | null | undefined>;
    for (const key of PASSING.get(node.type) ?? []) {
      const child = children[key];
      if (Array.isArray(child)) child.forEach(addValue);
      else addValue(child);
    }
    for (const key of childKeys.get(node.type) ?? []) {
      const child = children[key];
      if (!child || (key === 'key' && !children.computed)) continue;
      if (!Array.isArray(child)) visit(child);
      else for (const item of child) if (item) visit(item);
    }
  }

  function visit(node: Node): void {
    switch (node.type) {
      case 'Identifier':
        unused.delete(node.name);
        if (!node.decorators?.length) return;
        break;
      case 'JSXIdentifier':
        unused.delete(node.name);
        return;
      case 'Literal':
      case 'ThisExpression':
        return;
      case 'MemberExpression':
        visit(node.object);
        if (node.computed) visit(node.property);
        return;
      case 'FunctionDeclaration':
      case 'FunctionExpression':
      case 'ArrowFunctionExpression':
        if (
          !anyBetween(clues, node.start, node.end) &&
          !mentions.anyWithin(bootNames, node.start, node.end) &&
          !mentions.anyWithin(unused, node.start, node.end)
        )
          return;
        functionDepth++;
        visitChildren(node);
        functionDepth--;
        return;
      case 'CallExpression':
        inspectCall(node);
        break;
      case 'Decorator': {
        // The argument of `@Inject(Clock)` is an injection point, which keeps a bean only if its own is kept.
        const { expression } = node;
        inKeys =
          expression.type === 'CallExpression' &&
          /^(?:Inject|Produces)$/.test(pathOf(expression.callee)?.at(-1) ?? '');
        visitChildren(node);
        inKeys = false;
        return;
      }
      case 'ImportExpression':
        addImport(node.source);
        break;
      case 'Property':
        inspectProperty(node as ObjectProperty);
        break;
      case 'AwaitExpression':
        if (functionDepth === 0) usage.topLevelAwait = true;
        break;
      case 'ForOfStatement':
        if (node.await && functionDepth === 0) usage.topLevelAwait = true;
        break;
      case 'VariableDeclaration':
        if (node.kind === 'await using' && functionDepth === 0) usage.topLevelAwait = true;
        break;
      case 'ExportDefaultDeclaration':
        // Whether an exported name is a value is for the linker to say.
        if (node.declaration.type === 'Identifier') return;
        break;
    }
    visitChildren(node);
  }

  visit(program);
  return usage;
}

/** Adds the places where the name is not seen to be called or looked into. Functions without one are not walked. */
function addPassingPlaces(places: number[], text: string, name: string, isNamespace: boolean): void {
  for (let at = text.indexOf(name); at >= 0; at = text.indexOf(name, at + name.length)) {
    const next = text[at + name.length];
    if (isNamespace ? next === '.' : next !== '.' && next !== '(') places.push(at);
  }
}

function anyBetween(sorted: readonly number[], start: number, end: number): boolean {
  let low = 0;
  for (let high = sorted.length; low < high;) {
    const middle = (low + high) >> 1;
    if (sorted[middle]! < start) low = middle + 1;
    else high = middle;
  }
  return low < sorted.length && sorted[low]! < end;
}
