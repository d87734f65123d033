// All the guessing about identity. It is for unmarked code in which no export shows a class: one that is not exported, is
// declared in the module that boots, or has a second copy in a package's other module format. The file that declared the
// class narrows the candidates, and so does its name. Where that leaves several, the guess is refused.
import { existsSync, readFileSync } from 'node:fs';
import type { Runtime, Session } from 'node:inspector';
import { isBuiltin } from 'node:module';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import {
  annotationsLabelled,
  annotationUse,
  applicationsOf,
  originOf,
  SinterError,
  type AnnotationDefinition,
  type CallStack,
} from '#api';
import { groupBy, problem, type AnnotatedType, type PackageExport, type TypeId } from '#model';
import type { Vocabulary } from '#resolution';
import type { ClassLoader } from '../class-loader.js';
import type { ModuleSource } from '../modules/module-source.js';
import { declaredClass, nameOf, type ExportedClasses } from './exported-classes.js';

export interface IdentityGuesser {
  /** The scanned class of the project that the class is. */
  projectClass(type: Function): TypeId | undefined;
  /** The type of a package that the class is, although `require` does not give this very class. */
  packageClass(type: Function): TypeId | undefined;
  /** The type of a package that exports the class under another name, as pg does its `Pool`. */
  renamedExport(type: Function): TypeId | undefined;
  /** The scanned classes that a class which the program has imported may be. They are several if a minifier has renamed it. */
  importedClass(type: Function, origin: CallStack): readonly AnnotatedType[];
  annotation(definition: AnnotationDefinition): TypeId | undefined;
}

/** `find` gives the id of another class by any route. The loader must have modules. */
export function createGuesser(
  vocabulary: Vocabulary,
  loader: ClassLoader,
  exported: ExportedClasses,
  find: (type: Function) => TypeId | undefined,
): IdentityGuesser {
  return new Guesser(vocabulary, loader, exported, find);
}

/** What a minifier leaves of a name. */
const MINIFIED = /^[\w$]{1,3}$/;

/** The scanned classes of one file. */
interface FileClasses {
  readonly byName: ReadonlyMap<string, readonly AnnotatedType[]>;
  readonly decorated: readonly AnnotatedType[];
}

class Guesser implements IdentityGuesser {
  readonly #vocabulary: Vocabulary;
  readonly #loader: ClassLoader;
  readonly #modules: ModuleSource;
  readonly #exported: ExportedClasses;
  readonly #find: (type: Function) => TypeId | undefined;
  readonly #files = new Map<string, FileClasses>();
  /** The files whose classes the program has imported, and whose exports have not been looked at yet. */
  readonly #evaluatedFiles = new Set<string>();

  constructor(
    vocabulary: Vocabulary,
    loader: ClassLoader,
    exported: ExportedClasses,
    find: (type: Function) => TypeId | undefined,
  ) {
    this.#vocabulary = vocabulary;
    this.#loader = loader;
    this.#modules = loader.modules!;
    this.#exported = exported;
    this.#find = find;
  }

  projectClass(type: Function): TypeId | undefined {
    // Where a tool has made the code, every scanned class has a mark.
    if (this.#modules.marked) return undefined;
    const { names, types } = this.#vocabulary;
    const declared = declaredClass(type);
    const frames = (originOf(type) ?? originOf(declared))?.frames ?? [];
    const file = this.#fileAmong(type, [loadedFrom.get(type) ?? [], frames.map(({ path }) => path)].flat());
    if (file !== undefined) return this.#inFile(type, file);

    const namesakes = possibleNames(type)
      .flatMap((name) => names.candidates(name))
      .flatMap((id) => types.getClass(id) ?? []);
    // A removed bean's module is not loaded on a mere suspicion.
    const unseen = namesakes.filter((each) => this.#exported.lookAt(each, !each.released) === undefined);
    const id = this.#exported.idOf(type) ?? this.#asExportOfEvaluatedFile(type) ?? this.#asWrapper(type);
    if (id !== undefined || (unseen.length === 0 && !MINIFIED.test(nameOf(declared)))) return id;

    const path = inspectDeclaringPath(declared);
    if (path === undefined)
      return this.#byNameAlone(
        type,
        unseen.map((each) => each.id),
      );
    const found = this.#fileAmong(type, [path]);
    return found === undefined ? undefined : this.#inFile(type, found);
  }

  packageClass(type: Function): TypeId | undefined {
    const verdicts = this.#exported
      .packageNamesakes(type)
      .flatMap((id) =>
        this.#vocabulary.names
          .exportsOf(id)
          .map((route) => ({ id, is: this.#isExportedAs(id, route, type) })),
      );
    const unknown = verdicts.filter(({ is }) => is === undefined).map(({ id }) => id);
    return verdicts.find(({ is }) => is)?.id ?? this.#byNameAlone(type, [...new Set(unknown)]);
  }

  renamedExport(type: Function): TypeId | undefined {
    const { names } = this.#vocabulary;
    if (isDecorated(type)) return undefined;
    return names.all().find((id) =>
      names.exportsOf(id).some((route) => {
        const found = this.#exported.packageExport(id, route, route[1] === 'default');
        // A package with both module formats has each class twice.
        return (
          found === type ||
          (typeof found === 'function' && found.name === type.name && this.#isExportedAs(id, route, type))
        );
      }),
    );
  }

  importedClass(type: Function, origin: CallStack): readonly AnnotatedType[] {
    const file = this.#modules.marked
      ? undefined
      : this.#fileAmong(
          type,
          origin.frames.map(({ path }) => path),
        );
    if (file === undefined) return [];
    this.#evaluatedFiles.add(file);
    const candidates = this.#namedIn(file, type) ?? this.#classesIn(file).decorated;
    // No import could yield this class again, so the loader has to keep it.
    if (candidates.length === 1 && !this.#loader.isImportable(candidates[0]!))
      this.#loader.register(candidates[0]!.id, type);
    return candidates;
  }

  annotation(definition: AnnotationDefinition): TypeId | undefined {
    const pathOf = (each: AnnotationDefinition): string | undefined => each.origin?.frames[0]?.path;
    const path = pathOf(definition);
    const file = path === undefined ? undefined : this.#modules.locate(path)?.file;
    if (file === undefined) return undefined;
    const declarations = this.#vocabulary.annotations
      .labelled(definition.label)
      .filter((each) => each.file === file && each.kind === definition.kind);
    if (declarations.length < 2) return declarations[0]?.id;
    // Namesakes in one file ran in the order in which they stand.
    const position = annotationsLabelled(definition.label)
      .map((annotation) => annotationUse(annotation)!.definition)
      .filter((each) => pathOf(each) === path && each.kind === definition.kind)
      .indexOf(definition);
    return declarations[position % declarations.length]?.id;
  }

  /** The file has been evaluated, since it declared the class, so looking at its exports runs no code. */
  #inFile(type: Function, file: string): TypeId | undefined {
    const named = this.#namedIn(file, type);
    for (const each of named ?? []) this.#exported.lookAt(each, true);
    if (this.#exported.idOf(type) === undefined) this.#exported.lookAtFiles([file]);
    const id = this.#exported.idOf(type);
    if (id !== undefined) return id;
    // The class is then not exported, is in the booting module, or cannot be loaded synchronously.
    const isRenamed = !named && MINIFIED.test(nameOf(declaredClass(type)));
    const candidates = isRenamed
      ? this.#vocabulary.types
          .classesIn(file)
          .filter((each) => !(each.annotations ?? each.released) === !isDecorated(type))
      : (named ?? []);
    return this.#onlyOne(
      type,
      candidates.filter((each) => this.#exported.lookAt(each, true) === undefined).map((each) => each.id),
    );
  }

  /** Finds a mock, or whatever else has taken a class's place under another name. */
  #asExportOfEvaluatedFile(type: Function): TypeId | undefined {
    this.#exported.lookAtFiles(this.#evaluatedFiles, true);
    this.#evaluatedFiles.clear();
    return this.#exported.idOf(type);
  }

  /** Another library's decorator may put a nameless subclass in the place of a class that has no export to show it. */
  #asWrapper(type: Function): TypeId | undefined {
    const above: unknown = Object.getPrototypeOf(type);
    if (nameOf(type) !== '' || typeof above !== 'function' || above === Function.prototype) return undefined;
    const wrapped = this.#vocabulary.types.getClass(this.#find(above) ?? '');
    return wrapped?.hasOtherDecorators && !this.#loader.isImportable(wrapped) ? wrapped.id : undefined;
  }

  /** Whether the class is the package's export, in either module format or under a subpath. Undefined if that cannot be found out. */
  #isExportedAs(id: TypeId, route: PackageExport, type: Function): boolean | undefined {
    const { require, marked } = this.#modules;
    const from = isBuiltin(route[0]) ? route[0] : packageAt(`/node_modules/${route[0]}`)!;
    const manifest = manifestOf(from, require);
    // The program has imported a package that has only ES modules, so `require` finds it loaded.
    const hasOneFormat =
      manifest?.type === 'module' && !JSON.stringify(manifest.exports ?? '').includes('"require"');
    const loaded = this.#exported.packageExport(id, route, hasOneFormat);
    if (loaded === type) return true;
    if (isBuiltin(from) || (marked && loaded !== undefined)) return false;
    const path = marked ? undefined : inspectDeclaringPath(type);
    if (path === undefined) return this.#exported.packageExport(id, route, true) === type || undefined;

    const declaring = packageAt(path);
    const exported = declaring === from ? type : this.#exported.packageExport(id, route, true);
    if (exported === type) return true;
    // The package may pass on a class of one of its dependencies.
    if (declaring === undefined) return false;
    return typeof exported === 'function'
      ? declaring === packageAt(inspectDeclaringPath(exported))
      : Object.hasOwn({ ...manifest?.dependencies, ...manifest?.optionalDependencies }, declaring);
  }

  /** Where neither the exports nor V8 can tell, a sole namesake is taken, with a warning. */
  #byNameAlone(type: Function, ids: readonly TypeId[]): TypeId | undefined {
    const id = this.#onlyOne(type, ids);
    if (id === undefined) return undefined;
    const message =
      `The class ${nameOf(type)} is taken for ${id} by its name alone, since there is no export to compare it with.\n` +
      'Export it from a module that does not boot, or use a string as its key.';
    this.#loader.onWarning(problem('ambiguous-type', message));
    return id;
  }

  #onlyOne(type: Function, ids: readonly TypeId[]): TypeId | undefined {
    if (ids.length < 2) return ids[0];
    const keys = ids.map((id) => `'${this.#vocabulary.names.keyFor(id)}'`).join(', ');
    throw new SinterError(
      'ambiguous-type',
      `The class ${nameOf(type)} may be any of ${keys}.\nUse one of these keys, or export the class from a module that does not boot.`,
    );
  }

  /** The scanned file among the paths of a call stack, which may begin with a compiler's helpers. */
  #fileAmong(type: Function, paths: readonly string[]): string | undefined {
    const places = paths.flatMap((path) => this.#modules.locate(path) ?? []);
    const place = places.find(({ file }) => this.#namedIn(file, type)) ?? places[0];
    if (!place || this.#classesIn(place.file).byName.size === 0) return undefined;
    const { runs } = this.#modules;
    if (place.kind === runs) return place.file;
    const forms = { source: 'source', output: 'build' };
    throw new SinterError(
      'class-loaded-twice',
      `${nameOf(type)} came from the ${forms[place.kind]} of ${place.file}, but the container loads ` +
        `its ${forms[runs]}, so the class exists twice.\nImport one of the two throughout.`,
    );
  }

  #namedIn(file: string, type: Function): readonly AnnotatedType[] | undefined {
    const { byName } = this.#classesIn(file);
    return possibleNames(type)
      .map((name) => byName.get(name))
      .find(Boolean);
  }

  #classesIn(file: string): FileClasses {
    let classes = this.#files.get(file);
    if (!classes) {
      const all = this.#vocabulary.types.classesIn(file);
      const byName = groupBy(all, ({ name }) => name.slice(name.lastIndexOf('.') + 1));
      this.#files.set(
        file,
        (classes = { byName, decorated: all.filter((each) => each.annotations ?? each.released) }),
      );
    }
    return classes;
  }
}

/** The names that the class may have in its source, the likeliest first. */
function possibleNames(type: Function): string[] {
  const name = nameOf(declaredClass(type));
  const above: unknown = Object.getPrototypeOf(type);
  if (name === '')
    return typeof above === 'function' && above !== Function.prototype ? possibleNames(above) : ['default'];
  // Compilers name a class that has none, and rename one that refers to itself or shares its name.
  const original = /^(?:default_\d+|\w*_default)$/.test(name) ? 'default' : name.replace(/^_|[_$]?\d+$/g, '');
  return original === name ? [name] : [name, original];
}

function isDecorated(type: Function): boolean {
  return applicationsOf(type).some(({ kind }) => kind === 'class');
}

function packageAt(path = ''): string | undefined {
  return /.*\/node_modules\/((?:@[^/]+\/)?[^/]+)/.exec(path.replaceAll('\\', '/'))?.[1];
}

interface PackageManifest {
  readonly type?: string;
  readonly exports?: unknown;
  readonly dependencies?: object;
  readonly optionalDependencies?: object;
}

function manifestOf(name: string, require: NodeJS.Require | undefined): PackageManifest | undefined {
  const path = require?.resolve
    .paths(name)
    ?.map((directory) => join(directory, name, 'package.json'))
    .find(existsSync);
  return path === undefined ? undefined : (JSON.parse(readFileSync(path, 'utf8').trim()) as PackageManifest);
}

const loadedFrom = new WeakMap<Function, string>();

/** Notes the file from whose exports a container has taken a class, so that later containers need not ask V8. */
export function rememberDeclaringPath(type: Function, path: string | undefined): void {
  if (path !== undefined) loadedFrom.set(type, path);
}

/** The inspector can only be led to an object by an expression. This key holds the class for the length of one call. */
const INSPECTED = 'sinter-di.inspected';
/** The URL of each script, by the inspector's id. */
const scripts = new Map<string, string>();

/**
 * Asks V8 for the file that declared a class, through an inspector session inside this process. Nothing else can tell an
 * undecorated class of the booting module from a namesake: it has no export, no call stack and, under tsx, no text that
 * stands in a file. Listing the scripts takes about 50 µs for each. The result is undefined where there is no inspector.
 */
function inspectDeclaringPath(type: Function): string | undefined {
  let session: Session | undefined;
  try {
    session = new (process.getBuiltinModule('node:inspector').Session)();
    session.connect();
    const id = scriptIdOf(session, type);
    if (id !== undefined && !scripts.has(id)) {
      session.on('Debugger.scriptParsed', ({ params }) => scripts.set(params.scriptId, params.url));
      ask(session, 'Debugger.enable');
    }
    const url = scripts.get(id ?? '');
    return url?.startsWith('file:') ? fileURLToPath(url) : url || undefined;
  } catch {
    return undefined;
  } finally {
    session?.disconnect();
  }
}

/** A session in the same thread answers before `post` returns. */
function ask<Answer>(session: Session, method: string, params: object = {}): Answer {
  let answer: unknown;
  session.post(method, params, (_, result) => (answer = result));
  return answer as Answer;
}

function scriptIdOf(session: Session, type: Function): string | undefined {
  // A test runner's sandbox has a global object of its own, but shares Node's modules with the inspector.
  const holder = process.getBuiltinModule('node:inspector');
  const expression = `process.getBuiltinModule('node:inspector')[Symbol.for('${INSPECTED}')]`;
  Reflect.set(holder, Symbol.for(INSPECTED), type);
  try {
    const { objectId } = ask<Runtime.EvaluateReturnType>(session, 'Runtime.evaluate', { expression }).result;
    const found = ask<Runtime.GetPropertiesReturnType>(session, 'Runtime.getProperties', {
      objectId,
      ownProperties: true,
    });
    const location = found.internalProperties?.find(({ name }) => name === '[[FunctionLocation]]');
    return (location?.value?.value as { scriptId: string } | undefined)?.scriptId;
  } finally {
    Reflect.deleteProperty(holder, Symbol.for(INSPECTED));
  }
}
