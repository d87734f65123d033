// Works out, without running it, what an expression comes to: a text, a path from a known place, or a module's export.
import { isBuiltin } from 'node:module';
import type { Node } from 'oxc-parser';
import { groupBy } from '#model';
import { dottedName, isFunction, parentOf, type Identifier, type Scopes } from '../code/scopes.js';
import type { Format } from '../loader/host.js';

/** Stands in a text for a part that is not known. */
export const HOLE = '\0';

/** Where a path starts. A file URL counts as the path that it stands for. */
export type Root =
  /** The module's own file. */
  | { readonly kind: 'self' }
  /** The working directory, or any directory that is not known. */
  | { readonly kind: 'unknown' }
  /** The file that `require.resolve` or `import.meta.resolve` gives. */
  | { readonly kind: 'resolved'; readonly specifier: string; readonly format: Format }
  /** A path that another module exports. */
  | { readonly kind: 'imported'; readonly specifier: string; readonly name: string };

export type Value =
  /** With a root, the text continues the root's path. */
  | { readonly kind: 'text'; readonly text: string; readonly root?: Root | undefined }
  /** A module, or the member of it that a dotted name leads to. The specifier of a global or of `import.meta` is empty. */
  | { readonly kind: 'member'; readonly specifier: string; readonly name: string };

type Call = Extract<Node, { type: 'CallExpression' | 'NewExpression' }>;

const SELF: Root = { kind: 'self' };
const OWN_FILE: Value = { kind: 'text', text: '', root: SELF };
const OWN_DIRECTORY: Value = { kind: 'text', text: '/..', root: SELF };
export const REQUIRE = global('require');
const UNKNOWN_TEXT: Value = { kind: 'text', text: HOLE };

const GLOBALS: Readonly<Record<string, Value>> = {
  __filename: OWN_FILE,
  __dirname: OWN_DIRECTORY,
  'meta.url': OWN_FILE,
  'meta.filename': OWN_FILE,
  'meta.dirname': OWN_DIRECTORY,
  'module.filename': OWN_FILE,
  'module.path': OWN_DIRECTORY,
  'module.require': REQUIRE,
};
/** The functions and methods that give the same path in another spelling. */
const RESPELLING =
  /^(?:fileURLToPath|pathToFileURL|normalize|realpathSync|String|decodeURI(?:Component)?|toString|replace(?:All)?)$/;
/** What compilers wrap around a `require` that stands for an import. */
const INTEROP = /^_*(?:importDefault|importStar|toESM|interop_?require|interop(?:Default|Namespace))/i;

function global(name: string): Value {
  return { kind: 'member', specifier: '', name };
}

export function isRequire(value: Value | undefined): boolean {
  return value?.kind === 'member' && value.specifier === '' && value.name === 'require';
}

export function withoutParentheses(node: Node): Node {
  if (node.type === 'ParenthesizedExpression' || node.type === 'ChainExpression')
    return withoutParentheses(node.expression);
  return node.type === 'SequenceExpression' ? withoutParentheses(node.expressions.at(-1)!) : node;
}

/** The name of a property, if it is written out. */
export function keyOf(node: Node | undefined): string | undefined {
  if (node?.type !== 'MemberExpression' && node?.type !== 'Property') return undefined;
  const key = node.type === 'Property' ? node.key : node.property;
  return key.type === 'Literal'
    ? String(key.value)
    : !node.computed && key.type === 'Identifier'
      ? key.name
      : undefined;
}

/** The last name in what a call calls. */
export function calleeName({ callee }: Call): string {
  const called = withoutParentheses(callee);
  return (called.type === 'Identifier' ? called.name : keyOf(called)) ?? '';
}

/** A variable is taken to keep the value that it is declared with. At worst that makes the build hold a file too many. */
export class Evaluator {
  readonly #scopes: Scopes;
  readonly #known = new Map<Node, Value | undefined>();

  #assignments: ReadonlyMap<Node | undefined, readonly Identifier[]> | undefined;

  constructor(scopes: Scopes) {
    this.#scopes = scopes;
  }

  valueOf(node: Node | null | undefined): Value | undefined {
    if (!node || this.#known.has(node)) return node ? this.#known.get(node) : undefined;
    // A variable may be declared in terms of itself.
    this.#known.set(node, undefined);
    const value = this.#evaluate(node);
    this.#known.set(node, value);
    return value;
  }

  /** The values that a condition chooses between. */
  alternativesOf(given: Node, depth = 0): (Value | undefined)[] {
    const node = withoutParentheses(given);
    const declarator = node.type === 'Identifier' ? this.#declaringNode(node) : undefined;
    const choices =
      node.type === 'ConditionalExpression'
        ? [node.consequent, node.alternate]
        : node.type === 'LogicalExpression'
          ? [node.left, node.right]
          : declarator?.type === 'VariableDeclarator' && declarator.init && this.valueOf(node) === undefined
            ? [declarator.init]
            : [];
    return choices.length > 0 && depth < 8
      ? choices.flatMap((each) => this.alternativesOf(each, depth + 1))
      : [this.valueOf(node)];
  }

  #declaringNode(reference: Identifier): Node | undefined {
    const declaration = this.#scopes.declarationOf(reference);
    return declaration && parentOf(declaration);
  }

  #evaluate(node: Node): Value | undefined {
    switch (node.type) {
      case 'Literal':
        return typeof node.value === 'string' ? { kind: 'text', text: node.value } : undefined;
      case 'TemplateLiteral':
        return concatenate(
          node.quasis.flatMap(({ value }, index): (Value | undefined)[] => [
            { kind: 'text', text: value.cooked ?? '' },
            ...(index < node.expressions.length ? [this.valueOf(node.expressions[index])] : []),
          ]),
        );
      case 'BinaryExpression':
        return node.operator === '+'
          ? concatenate([this.valueOf(node.left), this.valueOf(node.right)])
          : undefined;
      case 'ParenthesizedExpression':
      case 'ChainExpression':
      case 'SequenceExpression':
        return this.valueOf(withoutParentheses(node));
      case 'ConditionalExpression':
        return this.#either(node.consequent, node.alternate);
      case 'LogicalExpression':
        return this.#either(node.left, node.right);
      case 'MetaProperty':
        return node.meta.name === 'import' ? global('meta') : undefined;
      case 'Identifier':
        return this.#variable(node);
      case 'MemberExpression':
        return memberOf(this.valueOf(node.object), keyOf(node));
      case 'CallExpression':
      case 'NewExpression':
        return this.#call(node);
      default:
        return undefined;
    }
  }

  /** Code that runs in both module formats chooses between two ways to one value. */
  #either(first: Node, second: Node): Value | undefined {
    const [a, b] = [this.valueOf(first), this.valueOf(second)];
    return JSON.stringify(a) === JSON.stringify(b) ? a : [a, b].find(isRequire);
  }

  #variable(reference: Identifier): Value | undefined {
    const { name } = reference;
    const declaring = this.#declaringNode(reference);
    if (!declaring) return Object.hasOwn(GLOBALS, name) ? GLOBALS[name] : global(name);
    const value = this.#declaredBy(declaring);
    // Bundlers and helpers give these names their usual meaning in many ways, and a UMD wrapper passes them in.
    const usual = /^(?:_*require|__dirname|__filename)(?:\$?\d+)?$/.test(name)
      ? name.replace(/^_*(?=require)|\$?\d+$/g, '')
      : undefined;
    return usual === undefined || value?.kind === 'text' ? value : (GLOBALS[usual] ?? REQUIRE);
  }

  #declaredBy(declaring: Node): Value | undefined {
    const outer = parentOf(declaring);
    if (outer?.type === 'ImportDeclaration') {
      const imported = declaring.type === 'ImportSpecifier' ? declaring.imported : undefined;
      const name = imported?.type === 'Identifier' ? imported.name : (imported?.value ?? '');
      return { kind: 'member', specifier: outer.source.value, name: name === 'default' ? '' : name };
    }
    if (declaring.type === 'VariableDeclarator')
      return declaring.init ? this.valueOf(declaring.init) : this.#assignedTo(declaring.id);
    // swc writes `import(name)` as `Promise.resolve(name).then((p) => require(p))`.
    const then = isFunction(declaring) && outer?.type === 'CallExpression' ? outer.callee : undefined;
    const promise = then?.type === 'MemberExpression' && keyOf(then) === 'then' ? then.object : undefined;
    if (promise?.type === 'CallExpression' && dottedName(promise.callee) === 'Promise.resolve')
      return this.valueOf(promise.arguments[0]);
    const declarator = outer?.type === 'ObjectPattern' ? parentOf(outer) : undefined;
    return declarator?.type === 'VariableDeclarator'
      ? memberOf(this.valueOf(declarator.init), keyOf(declaring))
      : undefined;
  }

  /** A variable that is declared without a value stands for the first path or `require` that is assigned to it. */
  #assignedTo(declaration: Node): Value | undefined {
    this.#assignments ??= groupBy(
      this.#scopes.references.filter(
        (each) =>
          (parentOf(each) as { left?: Node }).left === each &&
          parentOf(each)!.type === 'AssignmentExpression',
      ),
      (each) => this.#scopes.declarationOf(each),
    );
    return this.#assignments
      .get(declaration)
      ?.map((each) => this.valueOf((parentOf(each) as { right: Node }).right))
      .find((value) => isPath(value) || isRequire(value));
  }

  #call(call: Call): Value | undefined {
    const callee = this.valueOf(call.callee);
    const argument = (index: number): Value | undefined => this.valueOf(call.arguments[index]);
    const literal = (): string | undefined => {
      const first = argument(0);
      return first?.kind === 'text' && !first.root && !first.text.includes(HOLE) ? first.text : undefined;
    };
    if (isRequire(callee))
      return literal() === undefined ? undefined : { kind: 'member', specifier: literal()!, name: '' };
    const known =
      callee?.kind === 'member' &&
      (callee.specifier === '' || isBuiltin(callee.specifier) || /path/.test(callee.specifier));
    const name = known ? callee.name.split('.').at(-1)! : calleeName(call);
    if (known && /^(?:require|meta)\.resolve$/.test(callee.name)) {
      const [specifier, format] = [literal(), callee.name[0] === 'r' ? 'require' : 'import'] as const;
      if (specifier !== undefined)
        return { kind: 'text', text: '', root: { kind: 'resolved', specifier, format } };
      return fromOwnDirectory(argument(0));
    }
    if (known && /path/.test(callee.specifier)) {
      if (name === 'join' || name === 'resolve')
        return joinPaths(call.arguments.map((_, index) => argument(index)));
      if (name === 'dirname')
        return isPath(asPath(argument(0)))
          ? concatenate([argument(0), { kind: 'text', text: '/..' }])
          : undefined;
    }
    if (known && name === 'eval') return valueOfCode(literal() ?? '');
    if (known && name === 'cwd') return { kind: 'text', text: '', root: { kind: 'unknown' } };
    const called = withoutParentheses(call.callee);
    const receiver = !known && called.type === 'MemberExpression' ? this.valueOf(called.object) : undefined;
    if (name === 'concat' && receiver?.kind === 'text')
      return concatenate([receiver, ...call.arguments.map((_, index) => argument(index))]);
    if (name === 'URL') return urlOf(argument(0), argument(1));
    if (name === 'createRequire') return REQUIRE;
    if (INTEROP.test(name)) return argument(0);
    if (RESPELLING.test(name)) {
      const path = receiver ?? argument(0);
      return isPath(path) ? path : undefined;
    }
    // A helper such as `getDirname(import.meta.url)` often comes from another file.
    const first = argument(0);
    if (
      /dir(?:name|ectory)?$/i.test(name) &&
      (isOwnFile(first) || JSON.stringify(first) === JSON.stringify(global('meta')))
    )
      return OWN_DIRECTORY;
    return call.arguments.length === 0 ? this.#resultOf(call.callee) : undefined;
  }

  /** The value of a function that does nothing but return one. */
  #resultOf(callee: Node): Value | undefined {
    const declaring = callee.type === 'Identifier' ? this.#declaringNode(callee) : undefined;
    const called = declaring?.type === 'VariableDeclarator' ? declaring.init : declaring;
    const body = called && isFunction(called) ? (called as { body: Node | null }).body : undefined;
    const [only] = body?.type === 'BlockStatement' ? body.body : [];
    return this.valueOf(only?.type === 'ReturnStatement' ? only.argument : body);
  }
}

/** Packages hide `require` from bundlers in an `eval`. */
function valueOfCode(code: string): Value | undefined {
  const [all, specifier] = /^require(?:(?:\.resolve)?\(['"]([^'"]+)['"]\))?;?$/.exec(code.trim()) ?? [];
  if (all === undefined || specifier === undefined) return all === undefined ? undefined : REQUIRE;
  return all.startsWith('require.')
    ? { kind: 'text', text: '', root: { kind: 'resolved', specifier, format: 'require' } }
    : undefined;
}

export function isPath(value: Value | undefined): value is Value & { kind: 'text'; root: Root } {
  return value?.kind === 'text' && value.root !== undefined;
}

function isOwnFile(value: Value | undefined): boolean {
  return isPath(value) && value.root.kind === 'self' && value.text === '';
}

function memberOf(object: Value | undefined, key: string | undefined): Value | undefined {
  if (key === undefined || !object) return undefined;
  if (object.kind === 'text')
    return object.root && (key === 'href' || key === 'pathname') ? object : undefined;
  if (key === 'default' && object.name === '') return object;
  const name = object.name ? `${object.name}.${key}` : key;
  return object.specifier === '' && Object.hasOwn(GLOBALS, name) ? GLOBALS[name] : { ...object, name };
}

/** What another module exports may be a path, if it is used as the start of one. */
function asPath(value: Value | undefined): Value | undefined {
  if (value?.kind !== 'member') return value;
  const { specifier, name } = value;
  return specifier && !isBuiltin(specifier)
    ? { kind: 'text', text: '', root: { kind: 'imported', specifier, name } }
    : undefined;
}

function concatenate(given: readonly (Value | undefined)[]): Value {
  const parts = given.filter((each) => each?.kind !== 'text' || each.root || each.text !== '');
  const [first, second] = parts;
  if (second?.kind === 'text' && second.text.startsWith('/')) parts[0] = asPath(first);
  // What comes before a path, as in "file://" or a command line, is of no concern.
  const start = Math.max(0, parts.findLastIndex(isPath));
  const text = parts
    .slice(start)
    .map((each) => (each?.kind === 'text' ? each.text : HOLE))
    .join('');
  return { kind: 'text', text, root: isPath(parts[start]) ? parts[start].root : undefined };
}

function joinPaths([first, ...rest]: readonly (Value | undefined)[]): Value {
  const start = asPath(first) ?? { kind: 'text', text: '', root: { kind: 'unknown' } };
  return concatenate([
    start,
    ...rest.flatMap((each): Value[] => [
      { kind: 'text', text: '/' },
      each?.kind === 'text' ? each : UNKNOWN_TEXT,
    ]),
  ]);
}

function urlOf(reference: Value | undefined, base: Value | undefined): Value | undefined {
  if (isPath(reference)) return reference;
  if (!isPath(base)) return undefined;
  const text = reference?.kind === 'text' ? reference.text : HOLE;
  if (/^(?:\/|[a-z]+:)/i.test(text)) return undefined;
  const decoded = text
    .replace(/[?#].*/s, '')
    .replace(/(?:%[\da-f]{2})+/gi, (codes) => Buffer.from(codes.replaceAll('%', ''), 'hex').toString());
  return { ...base, text: `${base.text}${base.text.endsWith('/') ? '' : '/../'}${decoded}` };
}

/** The path that a computed specifier stands for, if it is a path or a relative specifier. */
export function fromOwnDirectory(specifier: Value | undefined): Value | undefined {
  if (specifier?.kind !== 'text' || specifier.root) return isPath(specifier) ? specifier : undefined;
  return /^\.\.?\//.test(specifier.text)
    ? { kind: 'text', text: `/../${specifier.text}`, root: SELF }
    : undefined;
}
