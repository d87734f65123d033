// What a TypeScript file declares, as far as that changes what TypeScript emits for the files that use it.
import type { Node, Program } from 'oxc-parser';
import { parseCode } from '../code/parse.js';
import { dottedName } from '../code/scopes.js';
import { nameOf } from './module-syntax.js';

/** `object` is a type whose metadata is `Object`, and `other` one that needs a type checker. */
export type DeclaredName =
  | 'class'
  | 'object'
  | 'enum'
  | 'const enum'
  | 'other'
  /** An alias that is an `object` if all the named types are, or an interface, which is one unless a named type is not. */
  | { readonly parts: readonly string[]; readonly isInterface?: true };

/** It is plain data. A member of a namespace has a dotted name. */
export interface TypeTable {
  readonly declared: Readonly<Record<string, DeclaredName>>;
  /** The imported name `*` stands for the whole module. */
  readonly imports: Readonly<Record<string, readonly [specifier: string, name: string]>>;
  /** The local name of each export that has one of its own. The key `=` holds that of `export =`. */
  readonly exports: Readonly<Record<string, string>>;
  readonly stars: readonly string[];
}

export function readTypeTable(path: string, source: string): TypeTable {
  return typeTableOf(parseCode(path, source).program);
}

export function typeTableOf(program: Program): TypeTable {
  const table = {
    declared: Object.create(null) as Record<string, DeclaredName>,
    imports: Object.create(null) as Record<string, [string, string]>,
    exports: Object.create(null) as Record<string, string>,
    stars: [] as string[],
  };
  const { declared, imports, exports } = table;
  const visit = (node: Node, prefix: string): void => {
    switch (node.type) {
      case 'ImportDeclaration':
        for (const each of node.specifiers) {
          const name =
            each.type === 'ImportSpecifier'
              ? nameOf(each.imported)
              : each.type === 'ImportDefaultSpecifier'
                ? 'default'
                : '*';
          imports[each.local.name] = [node.source.value, name];
        }
        return;
      case 'TSImportEqualsDeclaration':
        if (node.moduleReference.type === 'TSExternalModuleReference')
          imports[node.id.name] = [node.moduleReference.expression.value, '*'];
        return;
      case 'ExportAllDeclaration':
        if (!node.exported) return void table.stars.push(node.source.value);
        imports[(exports[nameOf(node.exported)] = `*${nameOf(node.exported)}`)] = [node.source.value, '*'];
        return;
      case 'ExportNamedDeclaration':
        for (const { local, exported } of prefix ? [] : node.specifiers) {
          const name = nameOf(exported);
          exports[name] = node.source ? `*${name}` : nameOf(local);
          if (node.source) imports[`*${name}`] = [node.source.value, nameOf(local)];
        }
        if (node.declaration) visit(node.declaration, prefix);
        return;
      case 'ExportDefaultDeclaration':
        exports.default =
          dottedName('id' in node.declaration ? node.declaration.id : node.declaration) ?? 'default';
        return visit(node.declaration, prefix);
      case 'TSExportAssignment':
        exports['='] = dottedName(node.expression) ?? '';
        return;
      case 'TSModuleDeclaration': {
        const name = dottedName(node.id);
        if (name !== undefined) for (const each of node.body?.body ?? []) visit(each, `${prefix}${name}.`);
        return;
      }
      case 'ClassDeclaration':
        declared[prefix + (node.id?.name ?? 'default')] = 'class';
        return;
      case 'TSEnumDeclaration':
        declared[prefix + node.id.name] = node.const ? 'const enum' : 'enum';
        return;
      case 'TSInterfaceDeclaration': {
        const bases = node.extends.flatMap(({ expression }) => dottedName(expression) ?? []);
        declared[prefix + node.id.name] ??= isCallable(node.body.body)
          ? 'other'
          : { parts: bases, isInterface: true };
        return;
      }
      case 'TSTypeAliasDeclaration': {
        const parts = partsOfObjectType(node.typeAnnotation);
        declared[prefix + node.id.name] = parts ? { parts } : 'other';
        return;
      }
      default:
    }
  };
  for (const statement of program.body) visit(statement, '');
  return table;
}

function isCallable(members: readonly Node[]): boolean {
  return members.some(({ type }) => type === 'TSCallSignatureDeclaration');
}

/** The names that have to be object types for this type to be one. Undefined if it is none, or that cannot be told. */
export function partsOfObjectType(type: Node): string[] | undefined {
  switch (type.type) {
    case 'TSTypeLiteral':
      return isCallable(type.members) ? undefined : [];
    case 'TSMappedType':
    case 'TSObjectKeyword':
    case 'TSAnyKeyword':
    case 'TSUnknownKeyword':
      return [];
    case 'TSParenthesizedType':
      return partsOfObjectType(type.typeAnnotation);
    case 'TSUnionType':
    case 'TSIntersectionType': {
      const parts = type.types
        .filter((each) => !/^TS(?:Null|Undefined)Keyword$/.test(each.type))
        .map(partsOfObjectType);
      return parts.length > 0 && parts.every((each) => each !== undefined) ? parts.flat() : undefined;
    }
    case 'TSTypeReference': {
      const name = dottedName(type.typeName);
      return name === undefined ? undefined : [name];
    }
    default:
      return undefined;
  }
}
