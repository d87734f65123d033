import { Visitor, type Node, type Program, type StringLiteral } from 'oxc-parser';

/** The specifiers that a module imports or requires. */
export function specifiersIn(program: Program): { node: StringLiteral; isImport: boolean }[] {
  const found: { node: StringLiteral; isImport: boolean }[] = [];
  const add = (node: Node | null | undefined, isImport = true): void => {
    if (node?.type === 'Literal' && typeof node.value === 'string')
      found.push({ node: node as StringLiteral, isImport });
  };
  new Visitor({
    ImportDeclaration: ({ source }) => add(source),
    ExportNamedDeclaration: ({ source }) => add(source),
    ExportAllDeclaration: ({ source }) => add(source),
    ImportExpression: ({ source }) => add(source),
    CallExpression({ callee, arguments: [first] }) {
      if (callee.type === 'Identifier' && callee.name === 'require') add(first, false);
    },
  }).visit(program);
  return found;
}
