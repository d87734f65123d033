import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { dirname, join, relative, resolve, sep } from 'node:path';
import { parseSync, Visitor, type Node } from 'oxc-parser';

const CORE = ['model', 'api', 'resolution', 'discovery', 'contexts', 'runtime'];

/**
 * What each package may import. A package lists only those above it here, so packages that obey cannot
 * form a cycle. Cycles among one package's files are for the linter's `import/no-cycle`.
 */
export const MAY_IMPORT: ReadonlyMap<string, readonly string[]> = new Map([
  ['model', []],
  ['api', ['model']],
  ['resolution', ['model']],
  ['discovery', ['model', 'api', 'resolution']],
  ['contexts', ['model', 'api']],
  ['runtime', ['model', 'api', 'resolution', 'discovery', 'contexts']],
  ['http', CORE],
  ['redis', CORE],
  ['testing', CORE],
  ['plugin', CORE],
  ['probe', CORE],
  ['cli', [...CORE, 'probe']],
]);

/** One message for each import in a package's `src/` that breaks the rules, imports of types included. */
export function findImportViolations(root: string): string[] {
  const packages = join(root, 'packages');
  return readdirSync(packages).flatMap((name) => {
    const sources = join(packages, name, 'src');
    if (!existsSync(sources)) return [];
    if (!MAY_IMPORT.has(name)) return [`packages/${name}: has no entry in tools/src/import-rules.ts`];

    const files = readdirSync(sources, { recursive: true, encoding: 'utf8' }).filter((file) =>
      /\.[cm]?tsx?$/.test(file),
    );
    return files.sort().flatMap((file) => {
      const path = join(sources, file);
      return importsOf(path).flatMap(({ specifier, line }) => {
        const objection = objectionTo(specifier, name, path, packages);
        return objection
          ? [`${relative(root, path).replaceAll(sep, '/')}:${line}: '${specifier}' ${objection}`]
          : [];
      });
    });
  });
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
  if (target === undefined || allowed.includes(target) || target === 'reflect-metadata') return undefined;
  return `is not allowed: ${owner} may import ${allowed.join(', ') || 'no other package'}`;
}

function importsOf(path: string): { specifier: string; line: number }[] {
  const text = readFileSync(path, 'utf8');
  const found: { specifier: string; line: number }[] = [];
  const add = (node: Node | null | undefined): void => {
    if (node?.type !== 'Literal' || typeof node.value !== 'string') return;
    found.push({ specifier: node.value, line: text.slice(0, node.start).split('\n').length });
  };
  new Visitor({
    ImportDeclaration: (node) => add(node.source),
    ExportNamedDeclaration: (node) => add(node.source),
    ExportAllDeclaration: (node) => add(node.source),
    ImportExpression: (node) => add(node.source),
    TSImportType: (node) => add(node.source),
    CallExpression(node) {
      if (node.callee.type === 'Identifier' && node.callee.name === 'require') add(node.arguments[0]);
    },
  }).visit(parseSync(path, text).program);
  return found;
}
