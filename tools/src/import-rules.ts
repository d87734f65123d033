import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { dirname, join, relative, resolve, sep } from 'node:path';
import { parseSync, Visitor, type Node } from 'oxc-parser';

const RULES = ['model', 'api', 'resolution'];

/** What each package may import. A package lists only those above it here, so packages that obey cannot form a cycle. */
export const MAY_IMPORT: ReadonlyMap<string, readonly string[]> = new Map([
  ['model', []],
  ['api', ['model']],
  ['resolution', ['model']],
  ['contexts', ['model', 'api']],
  ['image', ['model', 'api']],
  ['discovery', [...RULES, 'image']],
  ['loading', RULES],
  ['planning', [...RULES, 'loading']],
  ['runtime', [...RULES, 'contexts', 'loading']],
  ['watch', ['model', 'image']],
  ['boot', [...RULES, 'contexts', 'image', 'discovery', 'loading', 'planning', 'runtime', 'watch']],
  ['http', [...RULES, 'contexts', 'runtime']],
  ['redis', ['model', 'api', 'contexts']],
  ['testing', [...RULES, 'loading', 'planning', 'boot']],
  ['nestjs', [...RULES, 'contexts', 'loading', 'planning', 'runtime', 'boot', 'http']],
  ['build', [...RULES, 'image', 'discovery', 'boot', 'nestjs']],
  ['plugin', [...RULES, 'discovery', 'boot', 'build']],
  ['probe', [...RULES, 'contexts', 'runtime', 'boot']],
  ['cli', [...RULES, 'image', 'discovery', 'boot', 'nestjs', 'build', 'probe']],
]);

interface Import {
  readonly specifier: string;
  readonly line: number;
  /** It is not erased by the compiler. */
  readonly isValue: boolean;
}

/**
 * One message for each import in a package's `src/` that breaks the rules, imports of types included, and one for each
 * circle of value imports among its files or folders.
 */
export function findImportViolations(root: string): string[] {
  const packages = join(root, 'packages');
  return readdirSync(packages).flatMap((name) => {
    const sources = join(packages, name, 'src');
    if (!existsSync(sources)) return [];
    if (!MAY_IMPORT.has(name)) return [`packages/${name}: has no entry in tools/src/import-rules.ts`];

    const files = readdirSync(sources, { recursive: true, encoding: 'utf8' }).filter((file) =>
      /\.[cm]?tsx?$/.test(file),
    );
    const imports = new Map(files.sort().map((file) => [file, importsOf(join(sources, file))]));
    const circles = findCircles(imports).map(
      (circle) => `packages/${name}/src: these import each other: ${circle.join(' -> ')}`,
    );
    const objections = files.flatMap((file) => {
      const path = join(sources, file);
      return imports.get(file)!.flatMap(({ specifier, line }) => {
        const objection = objectionTo(specifier, name, path, packages);
        return objection
          ? [`${relative(root, path).replaceAll(sep, '/')}:${line}: '${specifier}' ${objection}`]
          : [];
      });
    });
    return [...objections, ...circles];
  });
}

/** In each directory, every file and every folder is one node. A circle among files in several folders is one among those folders. */
function findCircles(imports: ReadonlyMap<string, readonly Import[]>): string[][] {
  const edges = new Map<string, Set<string>>();
  for (const [file, found] of imports) {
    for (const { specifier } of found.filter((each) => each.isValue && each.specifier.startsWith('.'))) {
      const [from, to] = [file, join(dirname(file), specifier)].map((path) =>
        path.replace(/\.[cm]?[jt]sx?$/, '.ts').split(sep),
      );
      const depth = from!.findIndex((segment, at) => segment !== to![at]) + 1;
      const [source, target] = [from!, to!].map((segments) => segments.slice(0, depth).join('/'));
      if (depth > 0) edges.set(source!, (edges.get(source!) ?? new Set<string>()).add(target!));
    }
  }
  const circles: string[][] = [];
  const finished = new Set<string>();
  const visit = (node: string, path: readonly string[]): void => {
    if (path.includes(node)) circles.push([...path.slice(path.indexOf(node)), node]);
    else if (!finished.has(node)) {
      for (const next of edges.get(node) ?? []) visit(next, [...path, node]);
      finished.add(node);
    }
  };
  for (const node of edges.keys()) visit(node, []);
  return circles;
}

function objectionTo(specifier: string, owner: string, file: string, packages: string): string | undefined {
  if (specifier.startsWith('.')) {
    const [target] = relative(packages, resolve(dirname(file), specifier)).split(sep);
    return target === owner ? undefined : `is a path out of ${owner}: import a package by its # name`;
  }
  if (/^(@sinter\/|sinter-di(\/|$))/.test(specifier)) {
    return 'goes round the imports map: import a package by its # name';
  }
  const target = /^#([^/]*)/.exec(specifier)?.[1];
  const allowed = MAY_IMPORT.get(owner) ?? [];
  if (target === undefined || allowed.includes(target)) return undefined;
  return `is not allowed: ${owner} may import ${allowed.join(', ') || 'no other package'}`;
}

function importsOf(path: string): Import[] {
  const text = readFileSync(path, 'utf8');
  const found: Import[] = [];
  const add = (node: Node | null | undefined, isValue = true): void => {
    if (node?.type !== 'Literal' || typeof node.value !== 'string') return;
    found.push({ specifier: node.value, isValue, line: text.slice(0, node.start).split('\n').length });
  };
  new Visitor({
    ImportDeclaration: (node) => add(node.source, node.importKind !== 'type'),
    ExportNamedDeclaration: (node) => add(node.source, node.exportKind !== 'type'),
    ExportAllDeclaration: (node) => add(node.source, node.exportKind !== 'type'),
    ImportExpression: (node) => add(node.source),
    TSImportType: (node) => add(node.source, false),
    CallExpression(node) {
      if (node.callee.type === 'Identifier' && node.callee.name === 'require') add(node.arguments[0]);
    },
  }).visit(parseSync(path, text).program);
  return found;
}
