// Answers a source's questions about types from the declarations of the files that it imports.
import { isBuiltin } from 'node:module';
import type { CodeResolver } from '#discovery';
import { DECLARATIONS } from '../code/file-kinds.js';
import type { TypeQuestion } from '../compile/type-questions.js';
import type { DeclaredName, TypeTable } from '../compile/type-table.js';

/** TypeScript records `Object` for these global types, as for any other that is no value. */
const GLOBAL_OBJECT_TYPES =
  /^(?:Partial|Required|Readonly|Record|Pick|Omit|Readonly(?:Map|Set)|PromiseLike|(?:Async)?(?:Iterable|IterableIterator|Iterator|Generator)|ArrayLike|ArrayBufferView|NodeJS\.(?!Signals|Platform|Architecture)\w+|JSX\.Element)$/;

/** `global` is a name that no file on the way declares. */
type Found =
  | { readonly path: string; readonly name: string; readonly declared: DeclaredName }
  | 'global'
  | undefined;

export class TypeAnswers {
  readonly #resolver: CodeResolver;
  readonly #tableOf: (path: string) => TypeTable;
  readonly #declaresValue: (source: string, name: string) => boolean;
  #consulted = new Set<string>();

  constructor(
    resolver: CodeResolver,
    tableOf: (path: string) => TypeTable,
    declaresValue: (source: string, name: string) => boolean,
  ) {
    this.#declaresValue = declaresValue;
    this.#resolver = resolver;
    this.#tableOf = tableOf;
  }

  /** The questions that only TypeScript can settle, and the files that were looked at to find that out. */
  findOpen(path: string, questions: readonly TypeQuestion[]): { open: TypeQuestion[]; consulted: string[] } {
    this.#consulted = new Set();
    const open = questions.filter((each) => !this.#isHarmless(path, each));
    return { open, consulted: [...this.#consulted] };
  }

  #isHarmless(path: string, { kind, name, specifier, recordsValue }: TypeQuestion): boolean {
    if (name === undefined) return false;
    if (kind === 'code') return specifier !== undefined && !this.#isDeclaredConstEnum(path, specifier, name);
    const found = this.#findLocal(path, name, new Set());
    if (typeof found !== 'object' || typeof found.declared !== 'string' || !found.declared.endsWith('enum'))
      return this.#isObjectType(found, name, new Set());
    // Where the code has the enum's object at hand, a helper looks at its values.
    return recordsValue === true && (found.declared === 'enum' || !DECLARATIONS.test(found.path));
  }

  /** A const enum of a source is compiled as an ordinary one, but a declared one has no code. */
  #isDeclaredConstEnum(importer: string, specifier: string, name: string): boolean {
    const path = this.#resolver.resolveTypes(importer, specifier);
    if (path === undefined) return false;
    // Most names come straight from a source that declares them, and reading each such source again would be slow.
    if (!DECLARATIONS.test(path) && this.#declaresValue(path, name.split('.')[0]!)) return false;
    const found = this.#findExport(path, name, new Set());
    return typeof found === 'object' && found.declared === 'const enum' && DECLARATIONS.test(found.path);
  }

  #isObjectType(found: Found, name: string, seen: Set<string>): boolean {
    if (found === 'global')
      return (
        GLOBAL_OBJECT_TYPES.test(name) ||
        (name in globalThis && (seen.size === 0 || !/^(?:Array|Function)$/.test(name)))
      );
    if (!found) return false;
    const { path, declared } = found;
    if (typeof declared === 'string') return declared === 'class' || declared === 'object';
    if (seen.size === seen.add(`${path}\0${found.name}`).size) return true;
    const namespace = found.name.replace(/[^.]*$/, '');
    return declared.parts.every((part) => {
      const isInside = namespace !== '' && Object.hasOwn(this.#table(path).declared, namespace + part);
      const inner = this.#findLocal(path, isInside ? namespace + part : part, new Set());
      // An interface can only extend object types, of which few are callable.
      if (declared.isInterface && typeof inner !== 'object') return !/Array$|^Function$/.test(part);
      return this.#isObjectType(inner, part, seen);
    });
  }

  #table(path: string): TypeTable {
    this.#consulted.add(path);
    return this.#tableOf(path);
  }

  #findLocal(path: string, name: string, seen: Set<string>): Found {
    const { declared, imports } = this.#table(path);
    if (Object.hasOwn(declared, name)) return { path, name, declared: declared[name]! };
    const [head = '', ...members] = name.split('.');
    if (!Object.hasOwn(imports, head)) return 'global';
    const [specifier, imported] = imports[head]!;
    // The types of Node's own modules are classes and interfaces, with few exceptions.
    if (isBuiltin(specifier)) return { path, name, declared: 'object' };
    const target = this.#resolver.resolveTypes(path, specifier);
    const wanted = [...(imported === '*' ? [] : [imported]), ...members].join('.');
    return target === undefined ? undefined : this.#findExport(target, wanted, seen);
  }

  #findExport(path: string, name: string, seen: Set<string>): Found {
    if (seen.size === seen.add(`${path}\0${name}`).size) return undefined;
    const { declared, exports, stars } = this.#table(path);
    const [head = '', ...members] = name.split('.');
    const local = (...parts: string[]): Found => {
      const found = this.#findLocal(path, parts.filter(Boolean).join('.'), seen);
      return found === 'global' ? undefined : found;
    };
    if (Object.hasOwn(exports, head)) return local(exports[head]!, ...members);
    if (Object.hasOwn(exports, '=')) return local(exports['=']!, head === 'default' ? '' : head, ...members);
    if (Object.hasOwn(declared, name)) return local(name);
    for (const specifier of stars) {
      const target = this.#resolver.resolveTypes(path, specifier);
      const found = target === undefined ? undefined : this.#findExport(target, name, seen);
      if (found) return found;
    }
    return undefined;
  }
}
