import type { BindingPattern, Class, Declaration, Expression, TSModuleBlock } from 'oxc-parser';
import { MAX_CONSTANT_LENGTH } from '../limits.js';
import { scanClass } from './classes.js';
import {
  flag,
  type NamePath,
  type ScannedFunction,
  type ScannedType,
  type ScannedValue,
  type TypeSyntax,
  type ValueSyntax,
} from './file-scan.js';
import { scanConstructed, scanDeclaredFunction, scanFunction } from './functions.js';
import { mergeTypes, scanAlias, scanInterface } from './named-types.js';
import { keyName, pathOf, withoutCasts } from './names.js';
import type { SourceFile } from './source-file.js';
import { scanEnumMembers, scanValue } from './value-syntax.js';

/** Where a declaration stands. `prefix` is empty, or the names of its namespaces, each followed by a dot. */
export interface Place {
  readonly prefix: string;
  readonly ambient: boolean;
  /** Where names are looked up, if that is not the namespace of the prefix. */
  readonly namespace?: string | undefined;
}

/** Collects what a file declares. Namespaces are flattened into dotted names. */
export class Declarations {
  readonly types = new Map<string, ScannedType>();
  readonly values: ScannedValue[] = [];
  readonly aliases: [string, NamePath][] = [];
  readonly functions: ScannedFunction[] = [];
  /** How many blocks each namespace has had. */
  readonly #blocks = new Map<string, number>();
  /** What `new` gives for each declared constant. The compiler writes one for a class whose base is a call. */
  readonly #constructed = new Map<string, TypeSyntax[]>();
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
        this.#addType(scanInterface(node, prefix + node.id.name, source), place);
        return [node.id.name];
      case 'TSTypeAliasDeclaration':
        this.#addType(scanAlias(node, prefix + node.id.name, source), place);
        return [node.id.name];
      case 'TSEnumDeclaration': {
        const name = prefix + node.id.name;
        this.#addType({ kind: 'enum', name, ...source.position(node.id.start), primitive: true }, place);
        for (const member of scanEnumMembers(node, name, source))
          this.values.push({ ...member, namespace: name });
        return [node.id.name];
      }
      case 'FunctionDeclaration':
      case 'TSDeclareFunction': {
        const name = node.id?.name ?? 'default';
        this.values.push({ name: prefix + name });
        const scanned =
          place.ambient || node.declare
            ? scanDeclaredFunction(prefix + name, node, source)
            : scanFunction(prefix + name, node, source);
        if (scanned) this.functions.push(scanned);
        return [name];
      }
      case 'VariableDeclaration':
        return node.declarations.flatMap(({ id, init }) => {
          if (id.type === 'Identifier' && init && node.kind === 'const') {
            this.addConstant(id.name, id.start, init, place, Boolean(id.typeAnnotation));
            return [id.name];
          }
          const declared = id.type === 'Identifier' && !init ? id.typeAnnotation?.typeAnnotation : undefined;
          if (declared?.type === 'TSFunctionType')
            this.functions.push(scanDeclaredFunction(prefix + pathOf(id)![0], declared, source));
          if (declared && source.outline)
            this.#constructed.set(prefix + pathOf(id)![0], scanConstructed(declared, source));
          // `declare const Pool: typeof BasePool` is another name for that class.
          if (declared?.type === 'TSTypeQuery' && source.outline)
            return this.#addPattern(id, pathOf(declared.exprName), prefix);
          const from = init && node.kind === 'const' ? pathOf(withoutCasts(init)) : undefined;
          return this.#addPattern(id, from, prefix);
        });
      case 'TSModuleDeclaration': {
        const path = node.kind === 'global' ? undefined : pathOf(node.id);
        if (!path) return [];
        this.#addNamespace(prefix + path.join('.'), node.body?.body ?? [], place.ambient || node.declare);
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

  /** What a block does not export is not seen from the namespace's other blocks, so it gets a namespace of its own. */
  #addNamespace(name: string, statements: TSModuleBlock['body'], ambient: boolean): void {
    const count = (this.#blocks.get(name) ?? 0) + 1;
    this.#blocks.set(name, count);
    const hides =
      !ambient &&
      statements.some(({ type }) => type !== 'ExportNamedDeclaration' && type.endsWith('Declaration'));
    const namespace = hides && this.#isSplit(name) ? `${name}.${count}` : undefined;
    for (const statement of statements) {
      const isExported = statement.type === 'ExportNamedDeclaration';
      const prefix = `${isExported ? name : (namespace ?? name)}.`;
      this.add(isExported ? (statement.declaration ?? statement) : statement, { prefix, ambient, namespace });
      for (const { local, exported } of isExported ? statement.specifiers : []) {
        const [from, to] = [local, exported].map((each) => keyName(each, false)!);
        this.aliases.push([prefix + to, [from!]]);
      }
    }
  }

  #isSplit(name: string): boolean {
    const last = name.slice(name.lastIndexOf('.') + 1).replaceAll('$', '\\$');
    return (
      (this.#source.text.match(new RegExp(`\\b(?:namespace|module)\\s+(?:[\\w$]+\\.)*${last}\\s*\\{`, 'g'))
        ?.length ?? 0) > 1
    );
  }

  addConstant(name: string, at: number, initializer: Expression, place: Place, isAnnotated = false): void {
    const node = withoutCasts(initializer);
    if (node.type === 'ClassExpression') this.#addClass(node, place.prefix + name, at, place);
    else
      this.values.push({
        ...this.#scanConstant(place.prefix + name, at, initializer),
        namespace: place.namespace,
        retyped: flag(isAnnotated || node !== initializer),
      });
    const isFunction = node.type === 'ArrowFunctionExpression' || node.type === 'FunctionExpression';
    const scanned = isFunction ? scanFunction(place.prefix + name, node, this.#source) : undefined;
    if (scanned) this.functions.push(scanned);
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
    const scanned = scanClass(node, name, at, place.ambient || node.declare === true, this.#source);
    const made =
      node.superClass?.type === 'Identifier'
        ? this.#constructed.get(place.prefix + node.superClass.name)
        : undefined;
    const isMade = made?.length && !node.superTypeArguments;
    this.#addType(
      isMade
        ? { ...scanned, superclass: undefined, interfaces: [...made, ...(scanned.interfaces ?? [])] }
        : scanned,
      place,
    );
    for (const field of this.#source.outline ? [] : node.body.body) {
      if (field.type !== 'PropertyDefinition' || !field.static || !field.readonly || !field.value) continue;
      const key = keyName(field.key, field.computed);
      if (key === undefined) continue;
      const constant = this.#scanConstant(`${name}.${key}`, field.key.start, field.value);
      this.values.push({ ...constant, namespace: place.prefix.slice(0, -1) });
    }
  }

  #addType(scanned: ScannedType, { namespace }: Place): void {
    const type = namespace === undefined ? scanned : { ...scanned, namespace };
    const earlier = this.types.get(type.name);
    this.types.set(type.name, earlier ? mergeTypes(earlier, type, this.#source.outline) : type);
  }
}

function isOpaque(value: ValueSyntax): boolean {
  return typeof value === 'object' && value?.is === 'opaque';
}
