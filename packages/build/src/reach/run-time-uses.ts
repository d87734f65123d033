// Finds what a module reaches when it runs, besides its imports: modules that it asks for, and files that it has paths to.
import { isBuiltin } from 'node:module';
import type { Node, Program } from 'oxc-parser';
import { isInstalled, isRelativeSpecifier, packageNameOf } from '../code/file-kinds.js';
import { isInFunction, parentOf, type Identifier } from '../code/scopes.js';
import type { Body } from '../compile/body.js';
import type { Request } from '../compile/compiled-module.js';
import type { Format } from '../loader/host.js';
import { usageOf, type Usage } from './usage.js';
import {
  Evaluator,
  fromOwnDirectory,
  HOLE,
  isPath,
  isRequire,
  keyOf,
  type Root,
  type Value,
} from './values.js';

/** A path, which may have holes and the wildcards of a glob. */
export interface PathValue {
  readonly root: Root;
  readonly text: string;
}

export interface PathUse extends PathValue {
  readonly usage: Usage;
  readonly line: number;
}

/** A `require` or `import()` of a name that is not known. */
export interface ComputedLoad {
  /** What is known of the name, with holes. */
  readonly text: string;
  readonly format: Format;
  readonly line: number;
  /** A comment in the call says that its modules are not the build's concern. */
  readonly isIgnored: boolean;
}

/** Lines are those of the JavaScript. */
export interface RunTimeUses {
  readonly requests: readonly Request[];
  readonly computedLoads: readonly ComputedLoad[];
  readonly pathUses: readonly PathUse[];
  /** The calls of `require.resolve` and `import.meta.resolve` with a literal. */
  readonly locations: readonly { readonly specifier: string; readonly format: Format }[];
  /** The paths that it exports, by their names. */
  readonly exportedPaths: Readonly<Record<string, PathValue>>;
  /** The names under which it exports its `require`. */
  readonly exportedRequires: readonly string[];
  /** The calls of an imported function with one literal, which is a request if the function is a `require`. */
  readonly importedCalls: readonly (readonly [specifier: string, name: string, literal: string])[];
  /** The strings that could name a module which some code loads by a computed name. */
  readonly names: readonly string[];
  /** The capitalised names whose members it reads, since any of them may be a const enum. A global has no specifier. */
  readonly memberUses: readonly {
    readonly specifier?: string;
    readonly name: string;
    readonly line: number;
  }[];
}

interface Source {
  readonly path: string;
  readonly program: Program;
  readonly body: Body;
  readonly code: string;
  readonly lineAt: (offset: number) => number;
  readonly importsByRequire: boolean;
}

/** A package's module that has none of these is not searched for paths, which saves most of the time. */
const MENTIONS_PATHS =
  /\beval\(|__dirname|__filename|import\.meta|require\.resolve|createRequire|['"](?:node:)?path['"]/;
/** A plain string that leads from the working directory to the project's sources or their output. */
const FROM_PROJECT_ROOT = /^(?:\.\/)?(?:src|dist)\/\S+$/;
const IGNORE_COMMENT = /\/\*\s*(?:sinter-ignore|@vite-ignore|webpackIgnore:\s*true)\s*\*\//;

/** `paths` are the expressions of the app's own code that compute a path, which the loader may have to change. */
export function findRunTimeUses(source: Source): RunTimeUses & { paths: Node[] } {
  const evaluator = new Evaluator(source.body.scopes);
  const isOwn = !isInstalled(source.path);
  const isSearched = isOwn || MENTIONS_PATHS.test(source.code);
  const loads = findLoads(source, evaluator, isSearched);
  const paths = findPaths(source, evaluator, isSearched, loads.arguments);
  return {
    ...paths,
    requests: loads.requests,
    computedLoads: loads.computedLoads,
    importedCalls: loads.importedCalls,
    pathUses: [...loads.pathUses, ...paths.pathUses],
    paths: isOwn ? paths.paths : [],
    names: findNames(source, isOwn || loads.computedLoads.length > 0),
    memberUses: isOwn ? findMemberUses(source, evaluator) : [],
  };
}

function findLoads(
  { body, code, lineAt, importsByRequire }: Source,
  evaluator: Evaluator,
  isSearched: boolean,
) {
  const found = {
    requests: [] as Request[],
    computedLoads: [] as ComputedLoad[],
    pathUses: [] as PathUse[],
    importedCalls: [] as [string, string, string][],
    arguments: new Set<Node>(),
  };
  const note = (call: Node, argument: Node, format: Format): void => {
    const line = lineAt(argument.start);
    found.arguments.add(argument);
    for (const value of evaluator.alternativesOf(argument)) {
      const text = value?.kind === 'text' && !value.root ? value.text : HOLE;
      const path = fromOwnDirectory(value);
      if (!text.includes(HOLE))
        found.requests.push({
          specifier: text,
          format,
          line,
          eager: call.type === 'CallExpression' && !isInFunction(call),
          ...(parentOf(call)?.type === 'ExpressionStatement' && { isForEffect: true }),
        });
      else if (isPath(path) && path.root.kind !== 'unknown')
        found.pathUses.push({ root: path.root, text: path.text, usage: 'loaded', line });
      else
        found.computedLoads.push({
          text,
          format,
          line,
          isIgnored: IGNORE_COMMENT.test(code.slice(call.start, call.end)),
        });
    }
  };
  const hidesImport = body.strings.some(({ value }) => /\bimport\s*\(/.test(value as string));
  for (const call of body.calls) {
    if (call.type === 'ImportExpression') note(call, call.source, importsByRequire ? 'require' : 'import');
    if (call.type !== 'CallExpression' || call.arguments.length !== 1) continue;
    const {
      callee,
      arguments: [argument],
    } = call;
    if (!isSearched && !(callee.type === 'Identifier' && (/require/i.test(callee.name) || isName(argument!))))
      continue;
    const called = evaluator.valueOf(callee);
    if (isRequire(called)) note(call, argument!, 'require');
    else if (
      called?.kind === 'member' &&
      called.name &&
      called.specifier &&
      !isBuiltin(called.specifier) &&
      isName(argument!)
    )
      found.importedCalls.push([called.specifier, called.name, argument.value]);
  }
  // A relative specifier may be put together in one function, and loaded in another.
  for (const start of found.computedLoads.length > 0 ? [...body.templates, ...body.strings] : []) {
    let node = start;
    while (parentOf(node)!.type === 'BinaryExpression') node = parentOf(node)!;
    const value = evaluator.valueOf(node);
    const path =
      value?.kind === 'text' && !value.root && value.text.includes(HOLE)
        ? fromOwnDirectory(value)
        : undefined;
    if (isPath(path))
      found.pathUses.push({ root: path.root, text: path.text, usage: 'loaded', line: lineAt(node.start) });
  }
  // The names that go to an `import()` in generated code are not known, but its module is likely to have them.
  if (hidesImport && /\b(?:Function|eval)\s*\(/.test(code))
    found.computedLoads.push({ text: HOLE, format: 'import', line: 1, isIgnored: true });
  return found;
}

function isName(node: Node): node is Node & { value: string } {
  const text = node.type === 'Literal' && typeof node.value === 'string' ? node.value : '';
  return (
    text.length < 120 &&
    /^[\w@.][\w@./-]+$/.test(text) &&
    (isRelativeSpecifier(text) || packageNameOf(text) !== undefined)
  );
}

function findNames({ body }: Source, takesAll: boolean): string[] {
  const isRelevant = (node: Node): boolean => {
    const parent = parentOf(node)!;
    if (/^(?:Import|Export)/.test(parent.type)) return false;
    const isRequired = parent.type === 'CallExpression' && (parent.callee as Identifier).name === 'require';
    return !isRequired && (takesAll || parent.type === 'CallExpression');
  };
  return [
    ...new Set(
      body.strings.filter((each) => isRelevant(each) && isName(each)).map(({ value }) => value as string),
    ),
  ];
}

function findPaths(
  { program, body, lineAt }: Source,
  evaluator: Evaluator,
  isSearched: boolean,
  loaded: ReadonlySet<Node>,
) {
  const found = {
    pathUses: [] as PathUse[],
    locations: [] as { specifier: string; format: Format }[],
    exportedPaths: {} as Record<string, PathValue>,
    exportedRequires: [] as string[],
    paths: [] as Node[],
  };
  if (!isSearched) return found;
  const noteExport = (name: string, value: Value | undefined, at: Node): void => {
    if (isRequire(value)) found.exportedRequires.push(name);
    if (!isPath(value)) return;
    found.exportedPaths[name] = { root: value.root, text: value.text };
    found.pathUses.push({ ...found.exportedPaths[name], usage: 'kept', line: lineAt(at.start) });
  };
  for (const [name, node] of exportedExpressions(program)) noteExport(name, evaluator.valueOf(node), node);

  for (const node of body.strings) {
    const text = node.value as string;
    const isAsked =
      loaded.has(node) ||
      evaluator.valueOf(parentOf(node)) !== undefined ||
      /^(?:Import|Export)/.test(parentOf(node)!.type);
    const usage = isAsked || !/^[\w.][\w./*{},-]*$/.test(text) ? undefined : usageOf(node);
    // With an engine and nothing else, Express looks for its views in the working directory.
    if (text === 'view engine')
      found.pathUses.push({
        root: { kind: 'unknown' },
        text: '/views',
        usage: 'read',
        line: lineAt(node.start),
      });
    if (usage === 'read' || (usage && FROM_PROJECT_ROOT.test(text)))
      found.pathUses.push({ root: { kind: 'unknown' }, text: `/${text}`, usage, line: lineAt(node.start) });
  }
  for (const node of outermostPaths(body, evaluator, found.locations)) {
    const { root, text } = evaluator.valueOf(node) as PathValue;
    const parent = parentOf(node)!;
    if (node.type !== 'Identifier' && root.kind !== 'unknown' && text !== '' && text !== '/..')
      found.paths.push(node);
    // The uses of a variable are looked at in their turn.
    if (loaded.has(node) || (parent.type === 'VariableDeclarator' && parent.id.type === 'Identifier'))
      continue;
    const usage = usageOf(node);
    const globs = keyOf(parent) === 'cwd' ? globsBeside(parent, evaluator) : [];
    for (const each of usage ? (globs.length > 0 ? globs.map((glob) => `${text}/${glob}`) : [text]) : [])
      found.pathUses.push({ root, text: each, usage: usage!, line: lineAt(node.start) });
  }
  return found;
}

/** The expressions that are paths, and not parts of longer ones. */
function outermostPaths(
  { scopes, calls, metas }: Body,
  evaluator: Evaluator,
  locations: RunTimeUses['locations'][number][],
): Set<Node> {
  const found = new Set<Node>();
  for (const start of [...scopes.references, ...metas, ...calls]) {
    let outermost: Node | undefined;
    for (let node: Node | undefined = start, misses = 0; node && misses < 3; node = parentOf(node)) {
      const value = evaluator.valueOf(node);
      // A path goes on through a method's name, as in `path.toString()`, but not through a function that it is passed to.
      if (isPath(value)) [outermost, misses] = [node, 0];
      else if (outermost ? node.type !== 'MemberExpression' : !value || node.type === 'CallExpression') break;
      else misses++;
      if (
        node === start &&
        node.type === 'CallExpression' &&
        isPath(value) &&
        value.root.kind === 'resolved' &&
        !value.text
      )
        locations.push(value.root);
    }
    if (outermost) found.add(outermost);
  }
  return found;
}

/** For the option `cwd`, the patterns that come first in the call or the list that has the options. */
function globsBeside(option: Node, evaluator: Evaluator): string[] {
  const call = parentOf(parentOf(option)!);
  const [first] =
    call?.type === 'CallExpression' ? call.arguments : call?.type === 'ArrayExpression' ? call.elements : [];
  return (first?.type === 'ArrayExpression' ? first.elements : [first]).flatMap((each) => {
    const value = evaluator.valueOf(each);
    return value?.kind === 'text' && !value.root && /[*{]/.test(value.text) ? value.text : [];
  });
}

/** The variables and expressions that the module's own statements export, in either format. */
function exportedExpressions({ body }: Program): [name: string, node: Node][] {
  return body.flatMap((statement): [string, Node][] => {
    if (statement.type === 'ExportDefaultDeclaration') return [['', statement.declaration]];
    if (statement.type === 'ExportNamedDeclaration' && !statement.source) {
      const { declaration, specifiers } = statement;
      const declared = declaration?.type === 'VariableDeclaration' ? declaration.declarations : [];
      return [
        ...declared.flatMap(({ id }): [string, Node][] => (id.type === 'Identifier' ? [[id.name, id]] : [])),
        ...specifiers.map(({ exported, local }): [string, Node] => [(exported as Identifier).name, local]),
      ];
    }
    const assignment = statement.type === 'ExpressionStatement' ? statement.expression : undefined;
    if (assignment?.type !== 'AssignmentExpression' || assignment.left.type !== 'MemberExpression') return [];
    const { left, right } = assignment;
    if (((left.object as Identifier).name ?? keyOf(left.object)) === 'exports')
      return [[keyOf(left) ?? '', right]];
    const properties = keyOf(left) === 'exports' && right.type === 'ObjectExpression' ? right.properties : [];
    return properties.flatMap((each): [string, Node][] =>
      each.type === 'Property' ? [[keyOf(each) ?? '', each.value]] : [],
    );
  });
}

function findMemberUses(
  { body: { scopes }, lineAt }: Source,
  evaluator: Evaluator,
): RunTimeUses['memberUses'] {
  const uses = new Map<string, RunTimeUses['memberUses'][number]>();
  for (const reference of scopes.references) {
    for (
      let node: Node = reference, parent;
      (parent = parentOf(node)!).type === 'MemberExpression' && parent.object === node;
      node = parent
    ) {
      const outer: Node = parentOf(parent)!;
      const value = evaluator.valueOf(node);
      if (value?.kind !== 'member' || (outer.type === 'CallExpression' && outer.callee === parent)) continue;
      const { specifier, name } = value;
      if (
        isBuiltin(specifier) ||
        !/(?:^|\.)[A-Z]\w*$/.test(name) ||
        (!specifier && name.split('.')[0]! in globalThis)
      )
        continue;
      const key = `${specifier} ${name}`;
      if (!uses.has(key)) uses.set(key, { ...(specifier && { specifier }), name, line: lineAt(node.start) });
    }
  }
  return [...uses.values()];
}
