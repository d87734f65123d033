import { visitorKeys, type Node, type Program } from 'oxc-parser';

export type Identifier = Extract<Node, { type: 'Identifier' }>;

export function isFunction({ type }: Node): boolean {
  return (
    type === 'FunctionDeclaration' || type === 'FunctionExpression' || type === 'ArrowFunctionExpression'
  );
}

export function forEachChild(node: Node, visit: (child: Node, parent: Node, key: string) => void): void {
  for (const key of visitorKeys[node.type]!) {
    const child = (node as unknown as Record<string, Node | (Node | null)[] | null | undefined>)[key];
    if (Array.isArray(child)) {
      for (const each of child) if (each) visit(each, node, key);
    } else if (child) visit(child, node, key);
  }
}

/** The node around a node. It is known once a `Scopes` has been made of the program. */
export function parentOf(node: Node): Node | undefined {
  return node.parent ?? undefined;
}

export function isInFunction(node: Node): boolean {
  const parent = parentOf(node);
  return parent !== undefined && (isFunction(parent) || isInFunction(parent));
}

/** The identifiers that a pattern declares, or that an assignment to it changes. */
export function identifiersIn(pattern: Node | null | undefined): Identifier[] {
  switch (pattern?.type) {
    case 'Identifier':
      return [pattern];
    case 'ObjectPattern':
      return pattern.properties.flatMap((each) =>
        identifiersIn(each.type === 'Property' ? each.value : each),
      );
    case 'ArrayPattern':
      return pattern.elements.flatMap(identifiersIn);
    case 'AssignmentPattern':
      return identifiersIn(pattern.left);
    case 'RestElement':
      return identifiersIn(pattern.argument);
    default:
      return [];
  }
}

export function declaredBy(statement: Node | null | undefined): string[] {
  const isNamed = statement?.type === 'FunctionDeclaration' || statement?.type === 'ClassDeclaration';
  const patterns =
    statement?.type === 'VariableDeclaration'
      ? statement.declarations.map(({ id }) => id)
      : isNamed
        ? [statement.id]
        : [];
  return patterns.flatMap(identifiersIn).map(({ name }) => name);
}

const BLOCKS = new Set([
  'Program',
  'BlockStatement',
  'StaticBlock',
  'SwitchStatement',
  'ForStatement',
  'ForInStatement',
  'ForOfStatement',
]);

/** The variables of a JavaScript program. Making it walks the program once, and tells each node its parent. */
export class Scopes {
  /** The identifiers that read or change a variable, in the order of the text. */
  readonly references: Identifier[] = [];
  readonly #declared = new Map<Node, Map<string, Identifier>>();
  readonly #declaring = new Set<Node>();
  readonly #repeated = new Set<Node>();

  /** `onNode` sees each node but the identifiers, and is told whether it stands inside a function. */
  constructor(program: Program, onNode: (node: Node, inFunction: boolean) => void) {
    let functions = 0;
    const visit = (node: Node, parent: Node, key: string): void => {
      node.parent = parent;
      if (node.type === 'Identifier') {
        if (isReference(parent, key) && !this.#declaring.has(node)) this.references.push(node);
        return;
      }
      this.#noteDeclarations(node);
      onNode(node, functions > 0);
      const depth = Number(isFunction(node));
      functions += depth;
      forEachChild(node, visit);
      functions -= depth;
    };
    forEachChild(program, visit);
  }

  /** The identifier that declares the variable. Undefined for a global, or one of CommonJS. */
  declarationOf(reference: Identifier): Identifier | undefined {
    for (
      let child: Node = reference, scope = parentOf(child);
      scope;
      child = scope, scope = parentOf(scope)
    ) {
      if (scope.type === 'SwitchStatement' && scope.discriminant === child) continue;
      const found = this.#declared.get(scope)?.get(reference.name);
      if (found) return found;
    }
    return undefined;
  }

  /** Whether the variable of this identifier has a second declaration, as one of `var` may. */
  isDeclaredTwice(declaring: Identifier): boolean {
    return this.#repeated.has(declaring);
  }

  /** The names that a node, such as the program, is the scope of. */
  namesOf(scope: Node): string[] {
    return [...(this.#declared.get(scope)?.keys() ?? [])];
  }

  #noteDeclarations(node: Node): void {
    switch (node.type) {
      case 'VariableDeclaration': {
        const scope = enclosing(node, node.kind === 'var' ? holdsVariables : isBlock);
        for (const { id } of node.declarations) this.#declare(scope, id);
        return;
      }
      case 'ImportSpecifier':
      case 'ImportDefaultSpecifier':
      case 'ImportNamespaceSpecifier':
        return this.#declare(enclosing(node, isBlock), node.local);
      case 'ClassDeclaration':
        return this.#declare(enclosing(node, isBlock), node.id);
      case 'ClassExpression':
        return this.#declare(node, node.id);
      case 'CatchClause':
        return this.#declare(node, node.param);
      case 'FunctionDeclaration':
      case 'FunctionExpression':
      case 'ArrowFunctionExpression':
        for (const parameter of node.params) this.#declare(node, parameter);
        return this.#declare(node.type === 'FunctionDeclaration' ? enclosing(node, isBlock) : node, node.id);
      default:
    }
  }

  #declare(scope: Node, pattern: Node | null): void {
    for (const identifier of identifiersIn(pattern)) {
      let names = this.#declared.get(scope);
      if (!names) this.#declared.set(scope, (names = new Map()));
      const first = names.get(identifier.name);
      if (first) this.#repeated.add(first).add(identifier);
      else names.set(identifier.name, identifier);
      this.#declaring.add(identifier);
    }
  }
}

function isBlock({ type }: Node): boolean {
  return BLOCKS.has(type);
}

function holdsVariables(node: Node): boolean {
  return node.type === 'Program' || node.type === 'StaticBlock' || isFunction(parentOf(node)!);
}

function enclosing(node: Node, test: (each: Node) => boolean): Node {
  let scope = parentOf(node)!;
  while (!test(scope)) scope = parentOf(scope)!;
  return scope;
}

function isReference(parent: Node, key: string): boolean {
  if (key === 'property' || key === 'key') return 'computed' in parent && parent.computed;
  return !/^(?:label|meta|imported|exported|local)$/.test(key);
}

/** The text of a name such as `a.b.c`, in code or in a type. */
export function dottedName(node: Node | null): string | undefined {
  if (node?.type === 'Identifier') return node.name;
  const [left, right] =
    node?.type === 'TSQualifiedName'
      ? [node.left, node.right]
      : node?.type === 'MemberExpression' && !node.computed
        ? [node.object, node.property]
        : [];
  const head = left && dottedName(left);
  return head === undefined ? undefined : `${head}.${(right as { name: string }).name}`;
}
