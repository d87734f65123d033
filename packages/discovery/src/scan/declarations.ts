import type { BindingPattern, Class, Declaration, Expression, TSModuleBlock } from 'oxc-parser';
import { MAX_CONSTANT_LENGTH } from '../limits.js';
import { scanClass } from './classes.js';
import type { NamePath, ScannedType, ScannedValue, ValueSyntax } from './file-scan.js';
import { mergeTypes, scanAlias, scanInterface } from './named-types.js';
import { keyName, pathOf, withoutCasts } from './names.js';
import type { SourceFile } from './source-file.js';
import { scanEnumMembers, scanValue } from './value-syntax.js';

/** Where a declaration stands. `prefix` is empty, or the names of its namespaces, each followed by a dot. */
export interface Place {
  readonly prefix: string;
  readonly ambient: boolean;
}

/** Collects what a file declares. Namespaces are flattened into dotted names. */
export class Declarations {
  readonly types = new Map<string, ScannedType>();
  readonly values: ScannedValue[] = [];
  readonly aliases: [string, NamePath][] = [];
  readonly #source: SourceFile;
  readonly #topLevel = new Set<string>();

  constructor(source: SourceFile) {
    this.#source = source;
  }

  /** Whether the name is declared at the top level. */
  has(name: string): boolean {
    return this.#topLevel.has(name);
  }

  /** Returns the names that the statement declares, without the prefix; none if it is no declaration. */
  add(node: TSModuleBlock['body'][number] | Declaration, place: Place): string[] {
    const names = this.#declare(node, place);
    if (!place.prefix) for (const name of names) this.#topLevel.add(name);
    return names;
  }

  #declare(node: TSModuleBlock['body'][number] | Declaration, place: Place): string[] {
    const source = this.#source;
    const { prefix } = place;
    switch (node.type) {
      case 'ClassDeclaration': {
        const name = node.id?.name ?? 'default';
        this.#addClass(node, prefix + name, (node.id ?? node).start, place);
        return [name];
      }
      case 'TSInterfaceDeclaration':
        this.#addType(scanInterface(node, prefix + node.id.name, source));
        return [node.id.name];
      case 'TSTypeAliasDeclaration':
        this.#addType(scanAlias(node, prefix + node.id.name, source));
        return [node.id.name];
      case 'TSEnumDeclaration': {
        const name = prefix + node.id.name;
        this.#addType({ kind: 'enum', name, ...source.position(node.id.start), primitive: true });
        for (const member of scanEnumMembers(node, name, source))
          this.values.push({ ...member, namespace: name });
        return [node.id.name];
      }
      case 'FunctionDeclaration':
      case 'TSDeclareFunction': {
        const name = node.id?.name ?? 'default';
        this.values.push({ name: prefix + name });
        return [name];
      }
      case 'VariableDeclaration':
        return node.declarations.flatMap(({ id, init }) => {
          if (id.type === 'Identifier' && init && node.kind === 'const') {
            this.addConstant(id.name, id.start, init, place);
            return [id.name];
          }
          const from = init && node.kind === 'const' ? pathOf(withoutCasts(init)) : undefined;
          return this.#addPattern(id, from, prefix);
        });
      case 'TSModuleDeclaration': {
        const path = node.kind === 'global' ? undefined : pathOf(node.id);
        if (!path) return [];
        const inner = { prefix: `${prefix}${path.join('.')}.`, ambient: place.ambient || node.declare };
        for (const statement of node.body?.body ?? []) {
          this.add(
            statement.type === 'ExportNamedDeclaration' ? (statement.declaration ?? statement) : statement,
            inner,
          );
        }
        return [path[0]!];
      }
      case 'TSImportEqualsDeclaration': {
        const path = pathOf(node.moduleReference);
        if (path) this.aliases.push([prefix + node.id.name, path]);
        return [node.id.name];
      }
      default:
        return [];
    }
  }

  addConstant(name: string, at: number, initializer: Expression, place: Place): void {
    const node = withoutCasts(initializer);
    if (node.type === 'ClassExpression') this.#addClass(node, place.prefix + name, at, place);
    else this.values.push(this.#scanConstant(place.prefix + name, at, node));
  }

  #scanConstant(name: string, at: number, node: Expression): ScannedValue {
    const value = node.end - node.start > MAX_CONSTANT_LENGTH ? undefined : scanValue(node, this.#source);
    if (value === undefined || isOpaque(value)) return { name };
    return typeof value === 'object' ? { name, value, ...this.#source.position(at) } : { name, value };
  }

  /** `const { Pool } = pg` makes `Pool` another name for `pg.Pool`. */
  #addPattern(pattern: BindingPattern, from: NamePath | undefined, prefix: string): string[] {
    switch (pattern.type) {
      case 'Identifier':
        this.values.push({ name: prefix + pattern.name, value: from && { path: from } });
        return [pattern.name];
      case 'AssignmentPattern':
        return this.#addPattern(pattern.left, undefined, prefix);
      case 'ArrayPattern':
        return pattern.elements.flatMap((item) =>
          item ? this.#addPattern(item.type === 'RestElement' ? item.argument : item, undefined, prefix) : [],
        );
      case 'ObjectPattern':
        return pattern.properties.flatMap((item) => {
          if (item.type === 'RestElement') return this.#addPattern(item.argument, undefined, prefix);
          const key = keyName(item.key, item.computed);
          return this.#addPattern(item.value, from && key !== undefined ? [...from, key] : undefined, prefix);
        });
    }
  }

  #addClass(node: Class, name: string, at: number, place: Place): void {
    this.#addType(scanClass(node, name, at, place.ambient || node.declare === true, this.#source));
    for (const field of node.body.body) {
      if (field.type !== 'PropertyDefinition' || !field.static || !field.readonly || !field.value) continue;
      const key = keyName(field.key, field.computed);
      if (key === undefined) continue;
      const constant = this.#scanConstant(`${name}.${key}`, field.key.start, field.value);
      this.values.push({ ...constant, namespace: place.prefix.slice(0, -1) });
    }
  }

  #addType(type: ScannedType): void {
    const earlier = this.types.get(type.name);
    this.types.set(type.name, earlier ? mergeTypes(earlier, type) : type);
  }
}

function isOpaque(value: ValueSyntax): boolean {
  return typeof value === 'object' && value?.is === 'opaque';
}
