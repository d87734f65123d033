import { cpSync, readdirSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join, relative } from 'node:path';
import ts from 'typescript6';
import { expect, it } from 'vitest';
import { simpleName, type TypeDeclaration, type TypeRef } from '@sinter/model';
import { Fixture } from './fixture.js';

/** For each exported class: all its supertypes, and the direct ones with their numbers of type arguments. */
type Supertypes = Record<string, { all: string[]; direct: string[] }>;

function accordingToChecker(project: Fixture): Supertypes {
  const files = readdirSync(project.path('src'), { recursive: true, encoding: 'utf8' })
    .filter((file) => /(?<!\.spec|\.d)\.tsx?$/.test(file))
    .map((file) => project.path(`src/${file}`));
  const program = ts.createProgram(files, {
    target: ts.ScriptTarget.ES2022,
    module: ts.ModuleKind.Preserve,
    jsx: ts.JsxEmit.Preserve,
    types: [],
  });
  const checker = program.getTypeChecker();

  /** The fixture installs no packages, so the checker knows the types from those only by their imports. */
  function idOf(node: ts.ExpressionWithTypeArguments, symbol: ts.Symbol | undefined): string {
    const home = symbol?.declarations?.[0]?.getSourceFile().fileName;
    if (home)
      return home.startsWith(project.root)
        ? `app:${relative(project.root, home)}#${symbol!.name}`
        : symbol!.name;
    const specifier = checker.getSymbolAtLocation(node.expression)!.declarations![0] as ts.ImportSpecifier;
    const from = (specifier.parent.parent.parent.moduleSpecifier as ts.StringLiteral).text;
    return `${from.split('/')[0]}:#${(specifier.propertyName ?? specifier.name).text}`;
  }

  function parentsOf(symbol: ts.Symbol): { id: string; symbol: ts.Symbol | undefined; arity: number }[] {
    const declarations = (symbol.declarations ?? []).filter((each) =>
      each.getSourceFile().fileName.startsWith(project.root),
    );
    const clauses = declarations.flatMap((each) => (each as ts.ClassLikeDeclaration).heritageClauses ?? []);
    return clauses
      .flatMap(({ types }) => types)
      .map((node) => {
        const type = checker.getTypeAtLocation(node);
        const named = type.getSymbol();
        const parent =
          named && named.flags & (ts.SymbolFlags.Class | ts.SymbolFlags.Interface) ? named : type.aliasSymbol;
        const parameters = (parent?.declarations?.[0] as ts.InterfaceDeclaration | undefined)?.typeParameters;
        return {
          id: idOf(node, parent),
          symbol: parent,
          arity: (parameters ?? node.typeArguments)?.length ?? 0,
        };
      });
  }

  const ancestorsOf = (symbol: ts.Symbol): string[] =>
    parentsOf(symbol).flatMap((parent) => [parent.id, ...(parent.symbol ? ancestorsOf(parent.symbol) : [])]);
  const result: Supertypes = {};
  for (const file of files) {
    const module = checker.getSymbolAtLocation(program.getSourceFile(file)!);
    for (const symbol of module ? checker.getExportsOfModule(module) : []) {
      if (
        !(symbol.flags & ts.SymbolFlags.Class) ||
        symbol.valueDeclaration!.getSourceFile().fileName !== file
      )
        continue;
      result[`app:${relative(project.root, file)}#${symbol.name}`] = {
        all: [...new Set(ancestorsOf(symbol))].sort(),
        direct: parentsOf(symbol)
          .map(({ id, arity }) => `${simpleName(id)}/${arity}`)
          .sort(),
      };
    }
  }
  return result;
}

async function accordingToSinter(project: Fixture): Promise<Supertypes> {
  const { modules } = await project.discover();
  expect(modules.flatMap(({ problems }) => problems ?? [])).toEqual([]);
  const types = new Map(modules.flatMap((module) => module.types ?? []).map((type) => [type.id, type]));
  const parentsOf = (type: TypeDeclaration | undefined): TypeRef[] => [
    ...(type?.kind === 'class' && type.superclass ? [type.superclass] : []),
    ...(type?.interfaces ?? []),
  ];
  const ancestorsOf = (id: string): string[] =>
    parentsOf(types.get(id)).flatMap((parent) => [parent.id, ...ancestorsOf(parent.id)]);
  const result: Supertypes = {};
  for (const type of types.values()) {
    if (type.kind !== 'class' || type.exportedAs === false) continue;
    result[type.id] = {
      all: [...new Set(ancestorsOf(type.id))].sort(),
      direct: parentsOf(type)
        .map(({ id, args }) => `${simpleName(id)}/${args?.length ?? 0}`)
        .sort(),
    };
  }
  return result;
}

it.each([
  ['rxjs', 25],
  ['sprotty', 200],
])("agrees with the TypeScript checker on the supertypes of %s's classes", async (name, atLeast) => {
  const manifest = createRequire(import.meta.url).resolve(`${name}/package.json`);
  const { dependencies } = createRequire(import.meta.url)(manifest) as { dependencies: object };
  const project = new Fixture({ 'package.json': { name: 'app', dependencies } });
  cpSync(join(dirname(manifest), 'src'), project.path('src'), { recursive: true });
  const expected = accordingToChecker(project);
  expect(Object.keys(expected).length).toBeGreaterThan(atLeast);
  expect(await accordingToSinter(project)).toEqual(expected);
});
