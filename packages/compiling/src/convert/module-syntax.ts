// Takes the `import` and `export` statements out of a module, and notes what they said.
import type { ExportDefaultDeclaration, ModuleExportName, Node, Program } from 'oxc-parser';
import type { Import } from '../compiled-module.js';
import { HELPERS, METADATA_HELPER } from '../helpers/helper-paths.js';
import { lineAt } from '../syntax-fault.js';
import type { Edits } from './edits.js';
import { declaredBy } from './scopes.js';

/** The variable of a default export that has no name. */
export const DEFAULT = '$sinter_default';

export interface ModuleSyntax {
  readonly imports: Import[];
  /** The names under which each variable is exported. */
  readonly exports: Map<string, string[]>;
}

function nameOf(node: ModuleExportName): string {
  return node.type === 'Identifier' ? node.name : node.value;
}

export function removeModuleSyntax({ body }: Program, code: string, edits: Edits): ModuleSyntax {
  const imports: Import[] = [];
  const exports = new Map<string, string[]>();
  const exportAs = (local: string, name: string): unknown =>
    exports.set(local, [...(exports.get(local) ?? []), name]);
  const add = (statement: Node, specifier: string, parts: Partial<Import>): void => {
    const added: Import = {
      specifier,
      line: lineAt(code, statement.start),
      bindings: [],
      reexports: [],
      ...parts,
    };
    imports.push(added);
    // The semicolon keeps the statements around it apart.
    edits.replace(
      statement.start,
      statement.end,
      ';',
      (at) => specifier.startsWith(HELPERS) || specifier === METADATA_HELPER || (added.at = at),
    );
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
      exportAs(nameDefault(node, edits), 'default');
    } else if (node.type !== 'ExportNamedDeclaration') {
      continue;
    } else if (node.source) {
      add(node, node.source.value, {
        reexports: node.specifiers.map(({ exported, local }) => [nameOf(exported), nameOf(local)]),
      });
    } else {
      edits.replace(node.start, node.declaration?.start ?? node.end, ';');
      for (const name of declaredBy(node.declaration)) exportAs(name, name);
      for (const { local, exported } of node.specifiers) exportAs(nameOf(local), nameOf(exported));
    }
  }
  for (const { bindings, reexports } of imports) {
    for (const [local, imported] of bindings) {
      for (const name of exports.get(local) ?? []) reexports.push([name, imported]);
      exports.delete(local);
    }
  }
  return { imports, exports };
}

/** Returns the variable that holds the default export. */
function nameDefault({ start, end, declaration }: ExportDefaultDeclaration, edits: Edits): string {
  const [own] = declaredBy(declaration);
  if (own !== undefined) {
    edits.replace(start, declaration.start, ';');
    return own;
  }
  // As the value of that key, a function or class without a name is called "default".
  edits.replace(start, declaration.start, `;const ${DEFAULT} = { default: `);
  edits.replace(declaration.end, end, '}.default;');
  return DEFAULT;
}
