// Takes the `import` and `export` statements out of a module, and notes what they said.
import type { ExportDefaultDeclaration, ModuleExportName, Node, Program } from 'oxc-parser';
import type { Edits } from '../code/edits.js';
import { declaredBy } from '../code/scopes.js';
import type { Import } from './compiled-module.js';
import { HELPERS, METADATA_HELPER } from './helper-paths.js';

/** The variable of a default export that has no name. */
export const DEFAULT = '$sinter_default';

export interface ModuleSyntax {
  readonly imports: Import[];
  readonly locals: [exported: string, local: string][];
  readonly hasNamelessFunction: boolean;
}

export function nameOf(node: ModuleExportName): string {
  return node.type === 'Identifier' ? node.name : node.value;
}

/** Edits inside the statements have to be made first, since a default export's closing text goes after them. */
export function removeModuleSyntax(
  { body }: Program,
  code: string,
  edits: Edits,
  lineAt: (offset: number) => number,
): ModuleSyntax {
  const imports: Import[] = [];
  const exports: [exported: string, local: string][] = [];
  let hasNamelessFunction = false;
  const add = (statement: Node, specifier: string, parts: Partial<Import>): void => {
    const added: Import = { specifier, line: lineAt(statement.start), bindings: [], reexports: [], ...parts };
    imports.push(added);
    const isHelper = specifier.startsWith(HELPERS) || specifier === METADATA_HELPER;
    // The semicolon keeps the statements around it apart.
    edits.replace(statement.start, statement.end, ';', (at) => isHelper || (added.at = at));
  };

  for (const node of body) {
    if (node.type === 'ImportDeclaration') {
      const isMetadata = node.source.value === `${HELPERS}decorateMetadata`;
      const bindings = node.specifiers.map((each): [string, string] => {
        if (each.type === 'ImportSpecifier') return [each.local.name, nameOf(each.imported)];
        return [
          each.local.name,
          isMetadata ? 'decoratorMetadata' : each.type === 'ImportDefaultSpecifier' ? 'default' : '*',
        ];
      });
      add(node, isMetadata ? METADATA_HELPER : node.source.value, { bindings });
    } else if (node.type === 'ExportAllDeclaration') {
      add(
        node,
        node.source.value,
        node.exported ? { reexports: [[nameOf(node.exported), '*']] } : { star: true },
      );
    } else if (node.type === 'ExportDefaultDeclaration') {
      const local = nameDefault(node, code, edits);
      hasNamelessFunction = local === DEFAULT && node.declaration.type === 'FunctionDeclaration';
      exports.push(['default', local]);
    } else if (node.type !== 'ExportNamedDeclaration') {
      continue;
    } else if (node.source) {
      add(node, node.source.value, {
        reexports: node.specifiers.map(({ exported, local }) => [nameOf(exported), nameOf(local)]),
      });
    } else {
      edits.replace(node.start, node.declaration?.start ?? node.end, ';');
      for (const name of declaredBy(node.declaration)) exports.push([name, name]);
      for (const { local, exported } of node.specifiers) exports.push([nameOf(exported), nameOf(local)]);
    }
  }
  const imported = new Map(
    imports.flatMap((each) => each.bindings.map(([local, name]) => [local, { each, name }] as const)),
  );
  for (const [exported, local] of exports)
    imported.get(local)?.each.reexports.push([exported, imported.get(local)!.name]);
  return { imports, locals: exports.filter(([, local]) => !imported.has(local)), hasNamelessFunction };
}

/** In CommonJS, TypeScript makes an exported variable a property, which is undefined and not an error until it is set. */
export function loosenExportedVariables({ body }: Program, edits: Edits): void {
  for (const node of body) {
    const declaration = node.type === 'ExportNamedDeclaration' ? node.declaration : undefined;
    if (declaration?.type === 'VariableDeclaration')
      edits.replace(declaration.start, declaration.start + declaration.kind.length, 'var');
  }
}

/** Returns the variable that holds the default export. */
function nameDefault(
  { start, end, declaration }: ExportDefaultDeclaration,
  code: string,
  edits: Edits,
): string {
  const [own] = declaredBy(declaration);
  if (own !== undefined || declaration.type === 'FunctionDeclaration') {
    edits.replace(start, declaration.start, ';');
    if (own !== undefined) return own;
    // It stays a declaration, so that it is ready before its module runs.
    const [head] = /^(?:\/\*[^]*?\*\/|\/\/.*|[^(])*/.exec(code.slice(declaration.start, end))!;
    edits.insert(declaration.start + head.length, ` ${DEFAULT}`);
    return DEFAULT;
  }
  // As the value of that key, a function or class without a name is called "default".
  edits.replace(start, declaration.start, `;const ${DEFAULT} = { default: `);
  edits.replace(declaration.end, end, '}.default;');
  return DEFAULT;
}
