import { readFileSync } from 'node:fs';
import { isUtf8 } from 'node:buffer';
import {
  parseSync,
  visitorKeys,
  type Class,
  type Decorator,
  type Node,
  type ObjectExpression,
  type ObjectProperty,
  type Program,
} from 'oxc-parser';
import { readTextFile } from '#discovery';

/** A name where the code uses it, with the nodes around it from the innermost. */
export interface Mention {
  readonly node: Node & { name: string };
  readonly around: readonly Node[];
  readonly isType: boolean;
}

/** One parsed file of the project. */
export class Source {
  readonly file: string;
  readonly path: string;
  readonly text: string;
  readonly program: Program;
  /** Only such a file is written back as it was read. */
  readonly isUtf8: boolean;
  readonly hasByteOrderMark: boolean;
  /** By local name. */
  readonly imports = new Map<string, { readonly from: string; readonly name: string }>();
  readonly mentions: Mention[] = [];
  readonly classes = new Map<string, Class>();
  readonly objects: { readonly node: ObjectExpression; readonly around: readonly Node[] }[] = [];

  constructor(file: string, path: string) {
    const bytes = readFileSync(path);
    this.file = file;
    this.path = path;
    this.text = readTextFile(path);
    this.isUtf8 = isUtf8(bytes) && !bytes.includes(0);
    this.hasByteOrderMark = bytes[0] === 0xef && bytes[1] === 0xbb;
    this.program = parseSync(path, this.text).program;
    for (const node of this.program.body) {
      if (node.type !== 'ImportDeclaration') this.#walk(node, [], false);
      else
        for (const each of node.specifiers) {
          const name =
            each.type === 'ImportSpecifier'
              ? nameOf(each.imported)!
              : each.type === 'ImportDefaultSpecifier'
                ? 'default'
                : '*';
          this.imports.set(each.local.name, { from: node.source.value, name });
        }
    }
  }

  textOf(node: Node): string {
    return this.text.slice(node.start, node.end);
  }

  /** The name under which a package of Nest exports what the node names or calls. */
  nestName(node: Node | null | undefined): string | undefined {
    const callee = node?.type === 'Decorator' ? node.expression : node;
    const named = callee?.type === 'CallExpression' ? callee.callee : callee;
    const imported = named?.type === 'Identifier' ? this.imports.get(named.name) : undefined;
    return imported?.from.startsWith('@nestjs/') ? imported.name : undefined;
  }

  decorator({ decorators }: Class, name: string): Decorator | undefined {
    return decorators.find((each) => this.nestName(each) === name);
  }

  #walk(node: Node, around: readonly Node[], isType: boolean): void {
    if (node.type === 'Identifier') this.mentions.push({ node, around, isType });
    else if (node.type === 'ObjectExpression') this.objects.push({ node, around });
    else if (node.type === 'ClassDeclaration') this.classes.set(node.id?.name ?? 'default', node);
    const inner = [node, ...around.slice(0, 6)];
    const children = node as unknown as Record<string, Node | (Node | null)[] | null | undefined>;
    for (const key of visitorKeys[node.type] ?? []) {
      if (
        key === 'id' &&
        children.id &&
        (children.id as Node).type === 'Identifier' &&
        node.type !== 'VariableDeclarator'
      )
        continue;
      if ((key === 'key' || key === 'property') && !children.computed) continue;
      const inType =
        isType ||
        /^(?:typeAnnotation|typeParameters|typeArguments|superTypeArguments|returnType|implements)$/.test(
          key,
        );
      for (const child of [children[key]].flat()) if (child) this.#walk(child, inner, inType);
    }
  }
}

export function nameOf(node: Node | null | undefined): string | undefined {
  if (node?.type === 'Identifier') return node.name;
  return node?.type === 'Literal' && typeof node.value === 'string' ? node.value : undefined;
}

export function propertyOf(node: Node | undefined, name: string): ObjectProperty | undefined {
  if (node?.type !== 'ObjectExpression') return undefined;
  return node.properties.find(
    (each): each is ObjectProperty => each.type === 'Property' && nameOf(each.key) === name,
  );
}

export function argumentOf({ expression }: Decorator): Node | undefined {
  return expression.type === 'CallExpression' ? expression.arguments[0] : undefined;
}
