import type { Declaration, Expression, ImportDeclaration, ModuleExportName, Program } from 'oxc-parser';
import { SINTER } from '#model';
import { Declarations } from './declarations.js';
import { flag, nonEmpty, type FileScan, type ScannedBlock, type ScannedExport } from './file-scan.js';
import { findContainers, scanKeyUse } from './key-uses.js';
import { withoutCasts } from './names.js';
import { SourceFile } from './source-file.js';
import { scanUsage } from './usage.js';

/** Reads a module's statements: its imports and exports here, all else through `Declarations`. */
export function scanProgram(program: Program, source: SourceFile, isDeclarationFile: boolean): FileScan {
  // All that a declaration file without imports and exports declares is global.
  const isScript =
    isDeclarationFile &&
    !source.outline &&
    !program.body.some(({ type }) => /^(?:Import|Export|TSExportAssignment)/.test(type));
  if (!isScript) return scanModule(program, source, isDeclarationFile);
  const { blocks = [], ...scan } = scanModule(program, source, true);
  return { specifiers: source.specifiers, blocks: [{ scan: { ...scan, specifiers: [] } }, ...blocks] };
}

function scanModule(
  program: Pick<Program, 'body'>,
  source: SourceFile,
  isDeclarationFile: boolean,
): FileScan {
  const blocks: ScannedBlock[] = [];
  const declared: string[] = [];
  let assigned = false;
  const declarations = new Declarations(source);
  const top = { prefix: '', ambient: isDeclarationFile };
  const exports: ScannedExport[] = [];
  const stars: number[] = [];
  const loaded = new Set<number>();
  const elidable = new Set<number>();
  /** The specifier of each import that may be used as a value. */
  const candidates = new Map<string, number>();

  function addImport(local: string, specifier: string, imported: string, typeOnly: boolean): void {
    const index = source.specifierIndex(specifier);
    source.imports.push([local, index, imported]);
    if (!typeOnly && specifier !== SINTER) candidates.set(local, index);
  }

  function addImports({ source: { value: from }, specifiers, importKind }: ImportDeclaration): void {
    if (importKind !== 'type') (specifiers.length === 0 ? loaded : elidable).add(source.specifierIndex(from));
    for (const each of specifiers) {
      if (each.type === 'ImportSpecifier') {
        addImport(
          each.local.name,
          from,
          nameOf(each.imported),
          importKind === 'type' || each.importKind === 'type',
        );
      } else {
        const imported = each.type === 'ImportDefaultSpecifier' ? 'default' : '*';
        addImport(each.local.name, from, imported, importKind === 'type');
      }
    }
  }

  function declare(node: Program['body'][number] | Declaration): string[] {
    if (
      node.type === 'TSImportEqualsDeclaration' &&
      node.moduleReference.type === 'TSExternalModuleReference'
    ) {
      addImport(node.id.name, node.moduleReference.expression.value, '*', node.importKind === 'type');
    }
    return declarations.add(node, top);
  }

  function exportDefault(expression: Expression): void {
    const node = withoutCasts(expression);
    if (node.type !== 'Identifier') declarations.addConstant('default', node.start, node, top);
    exports.push(['default', node.type === 'Identifier' ? node.name : 'default']);
  }

  for (const node of program.body) {
    switch (node.type) {
      case 'ImportDeclaration':
        addImports(node);
        break;
      case 'ExportAllDeclaration': {
        const index = source.specifierIndex(node.source.value);
        if (node.exportKind !== 'type') loaded.add(index);
        if (node.exported)
          exports.push([nameOf(node.exported), source.importUnnamed(node.source.value, '*'), true]);
        else stars.push(index);
        break;
      }
      case 'ExportNamedDeclaration': {
        for (const name of node.declaration ? declare(node.declaration) : []) exports.push([name, name]);
        const from = node.source?.value;
        if (from !== undefined && node.exportKind !== 'type') elidable.add(source.specifierIndex(from));
        for (const each of node.specifiers) {
          const local =
            from === undefined ? nameOf(each.local) : source.importUnnamed(from, nameOf(each.local));
          const typeOnly = node.exportKind === 'type' || each.exportKind === 'type';
          exports.push(typeOnly ? [nameOf(each.exported), local, true] : [nameOf(each.exported), local]);
        }
        break;
      }
      case 'ExportDefaultDeclaration': {
        const [name] = declare(node.declaration as Declaration);
        if (name === undefined) exportDefault(node.declaration as Expression);
        else exports.push(['default', name]);
        break;
      }
      case 'TSExportAssignment':
        exportDefault(node.expression);
        assigned = true;
        break;
      case 'TSModuleDeclaration':
        if (node.kind !== 'global' && node.id.type !== 'Literal') declared.push(...declare(node));
        else if (node.body && !(source.outline && node.kind === 'global')) {
          const inner = new SourceFile(source.text, false, source.outline, source);
          const module = node.id.type === 'Literal' ? source.specifierIndex(node.id.value) : undefined;
          blocks.push({ module, scan: { ...scanModule(node.body, inner, true), specifiers: [] } });
        }
        break;
      default:
        declared.push(...declare(node));
    }
  }
  // Declarations are exported without the keyword, unless the module lists its exports.
  const listsExports = program.body.some(
    (node) => node.type === 'ExportNamedDeclaration' && !node.declaration,
  );
  if (isDeclarationFile && !assigned && !listsExports)
    for (const name of new Set(declared))
      if (!source.isImported(name) && !exports.some(([each]) => each === name)) exports.push([name, name]);

  const unused = new Set(candidates.keys());
  const bootNames = new Set<string>();
  for (const [local, , imported] of source.imports) if (imported === 'createContainer') bootNames.add(local);
  const isTopLevel = (name: string): boolean => source.isImported(name) || declarations.has(name);
  const values = new Map<string, 'class' | 'namespace'>();
  for (const [local, , imported] of source.imports)
    if (candidates.has(local)) values.set(local, imported === '*' ? 'namespace' : 'class');
  for (const { kind, name } of declarations.types.values()) if (kind === 'class') values.set(name, 'class');
  const usage = isDeclarationFile
    ? undefined
    : scanUsage(program as Program, source.text, unused, bootNames, values, isTopLevel);
  const containers = usage ? findContainers(source) : [];
  const keyUses = usage?.keyCalls.flatMap((call) => scanKeyUse(call, source, containers) ?? []);
  for (const [local, index] of candidates) if (!unused.has(local)) loaded.add(index);

  return {
    specifiers: source.specifiers,
    // Signatures that are read on demand may add to them.
    imports: source.outline ? source.imports : nonEmpty(source.imports),
    exports: nonEmpty(exports),
    stars: nonEmpty(stars),
    aliases: nonEmpty(declarations.aliases),
    loaded: isDeclarationFile ? undefined : nonEmpty([...loaded]),
    elidable: isDeclarationFile ? undefined : nonEmpty([...elidable].filter((index) => !loaded.has(index))),
    onDemand: nonEmpty(
      [...(usage?.onDemand ?? [])].map((each) => (each === null ? null : source.specifierIndex(each))),
    ),
    types: nonEmpty([...declarations.types.values()]),
    values: nonEmpty(declarations.values),
    functions: nonEmpty(declarations.functions),
    blocks: nonEmpty(blocks),
    assigned: flag(assigned),
    lookups: nonEmpty(usage?.lookups),
    valueUses: nonEmpty(usage && [...usage.valueUses.values()]),
    keyUses: nonEmpty(keyUses),
    declaredKeys: nonEmpty(usage?.declaredKeys),
    containers: nonEmpty(containers),
    bootCalls: nonEmpty(usage?.bootCalls),
    topLevelAwait: flag(usage?.topLevelAwait),
  };
}

function nameOf(node: ModuleExportName): string {
  return node.type === 'Identifier' ? node.name : node.value;
}
