// Sinter's reading of real packages' declarations, against the TypeScript checker's.
import { join } from 'node:path';
import ts from 'typescript6';
import { describe, expect, test } from 'vitest';
import { createExecutor, discover } from '../../../packages/discovery/dist/index.js';
import { POOL, SETTINGS } from '../../../packages/discovery/test/fixture.js';
import { createVocabulary } from '../../../packages/resolution/dist/index.js';
import { writeProject } from '../../src/project.js';
import { beside, manifest, tsconfig } from './consumer.js';

const PACKAGES = `axios@1 bullmq@5 drizzle-orm@0.44 fastify@5 ioredis@5 kysely@0.28 mongodb@6 mongoose@8 mysql2@3 pino@9 pg@8
  @types/pg@8 @types/express@5 typeorm@0.3 zod@4 @aws-sdk/client-s3@3 @nestjs/common@11 rxjs@7 ts-mixer@6 sql.js@1 @types/node@20`;
const SPECIFIERS = `axios bullmq drizzle-orm drizzle-orm/pg-core express fastify ioredis kysely mongodb mongoose mysql2
  mysql2/promise pg pino typeorm zod @aws-sdk/client-s3 @nestjs/common node:http node:net node:stream node:fs`;
const OPTIONS = {
  module: ts.ModuleKind.NodeNext,
  target: ts.ScriptTarget.ES2022,
  types: ['node'],
  skipLibCheck: true,
};
const NAMED = ts.SymbolFlags.Class | ts.SymbolFlags.Interface;

const project = beside(...PACKAGES.split(/\s+/));

/** Sinter knows a global by its name alone. */
function isGlobal({ declarations }) {
  return declarations.some((each) => {
    const block = ts.findAncestor(
      each,
      (node) =>
        ts.isModuleDeclaration(node) && (ts.isStringLiteral(node.name) || ts.isGlobalScopeAugmentation(node)),
    );
    return block ? ts.isGlobalScopeAugmentation(block) : !ts.isExternalModule(each.getSourceFile());
  });
}

const nameOf = (symbol) =>
  (symbol.declarations.find((each) => each.name)?.name.text ?? symbol.name).replace(/\$\d+$/, '');
const parts = (type) => (type.isIntersection() ? type.types.flatMap(parts) : [type]);
const listed = (names) => [...new Set(names)].sort((a, b) => a.localeCompare(b)).join(' ');

/** For each exported class and interface: its number of type parameters, and the names of all its supertypes. */
function askChecker(root, specifier) {
  const path = join(root, 'probe.ts');
  writeProject(root, { 'probe.ts': `import * as library from '${specifier}';` });
  const program = ts.createProgram([path], { ...OPTIONS, typeRoots: [join(root, '../node_modules/@types')] });
  const checker = program.getTypeChecker();
  // The one kind of supertype that Sinter does not follow is the type of a property, as in `Schema['internals']`.
  const isComputed = ({ expression }) =>
    checker
      .getSymbolAtLocation(expression)
      ?.declarations.some((each) => ts.isTypeAliasDeclaration(each) && ts.isIndexedAccessTypeNode(each.type));

  function collect(symbol, found) {
    const clauses = symbol.declarations
      .flatMap((each) => each.heritageClauses ?? [])
      .flatMap((clause) => clause.types);
    for (const { symbol: above } of clauses.flatMap((node) =>
      isComputed(node) ? [] : parts(checker.getTypeAtLocation(node)),
    )) {
      if (above && above !== symbol && above.flags & NAMED && !isGlobal(above) && !found.has(above))
        collect(above, found.add(above));
    }
    return found;
  }

  const module = checker.getSymbolAtLocation(program.getSourceFile(path).statements[0].moduleSpecifier);
  return checker.getExportsOfModule(module).flatMap((exported) => {
    const symbol = exported.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(exported) : exported;
    if (!(symbol.flags & NAMED) || isGlobal(symbol) || exported.name === 'prototype') return [];
    const arity = Math.max(...symbol.declarations.map((each) => each.typeParameters?.length ?? 0));
    return { name: exported.name, arity, supertypes: listed([...collect(symbol, new Set())].map(nameOf)) };
  });
}

describe('the supertypes of every exported class and interface are those that the checker finds', () => {
  test.each(SPECIFIERS.split(/\s+/))('in %s', async (specifier) => {
    const { path } = project({ 'package.json': manifest(), 'tsconfig.json': tsconfig() });
    const expected = askChecker(path, specifier);
    const parameters = expected.map(
      ({ name, arity }, index) =>
        `p${index}: library.${name}${arity > 0 ? `<${Array(arity).fill('any').join()}>` : ''}`,
    );
    writeProject(path, {
      'src/user.ts': `import type * as library from '${specifier}'; export class User { constructor(${parameters.join(',\n')}) {} }`,
    });
    const { modules } = await discover(path, SETTINGS, createExecutor(POOL));
    const { types } = createVocabulary();
    for (const type of modules.flatMap((module) => module.types)) types.add(type);
    const found = types.getClass('shop:src/user.ts#User').parameters.map(({ type }, index) => {
      const above = types.closure(type).flatMap(({ id }) => (id === type.id ? [] : types.get(id)));
      const names = above.filter((each) => each?.kind === 'interface').map(({ name }) => name);
      return { ...expected[index], supertypes: types.get(type.id) ? listed(names) : 'unread' };
    });
    expect(expected.length).toBeGreaterThan(5);
    expect(found).toEqual(expected);
  });
});

function run(main) {
  const options = { experimentalDecorators: true, types: ['node'] };
  const app = project({
    'package.json': manifest(),
    'tsconfig.json': tsconfig(options),
    'src/beans.ts': main[0],
    'src/main.ts': main[1],
  });
  app.run('tsc 7');
  return app.node('dist/main.js');
}

test('one producer serves all repositories of TypeORM', () => {
  const beans = `import { Produces, Singleton, type InjectionPoint } from 'sinter-di';
    import { Column, DataSource, Entity, PrimaryGeneratedColumn, type ObjectLiteral, type Repository } from 'typeorm';
    @Entity() export class User { @PrimaryGeneratedColumn() id!: number; @Column('text') name!: string }
    @Entity() export class Invoice { @PrimaryGeneratedColumn() id!: number }
    @Singleton export class Database {
      @Produces @Singleton open(): Promise<DataSource> {
        return new DataSource({ type: 'sqljs', entities: [User, Invoice], synchronize: true }).initialize();
      }
      @Produces repository<T extends ObjectLiteral>(point: InjectionPoint, source: DataSource): Repository<T> {
        return source.getRepository<T>(point.typeArguments[0]!);
      }
    }
    @Singleton export class Books { constructor(readonly users: Repository<User>, readonly invoices: Repository<Invoice>) {} }`;
  const main = `import { createContainer } from 'sinter-di'; import { Books } from './beans.js';
    const { users, invoices } = (await createContainer()).get(Books);
    await users.save({ name: 'Ada' });
    console.log(await users.count(), await invoices.count());`;
  expect(run([beans, main])).toBe('1 0');
});

test('both bases of a ts-mixer class are injected', () => {
  const beans = `import { Inject, Singleton } from 'sinter-di'; import { Mixin } from 'ts-mixer';
    @Singleton export class Log {} @Singleton export class Clock {}
    export class Logs { @Inject log!: Log } export class Times { @Inject clock!: Clock }
    @Singleton export class Job extends Mixin(Logs, Times) {}`;
  const main = `import { createContainer } from 'sinter-di'; import { Job } from './beans.js';
    const { log, clock } = (await createContainer()).get(Job);
    console.log(log, clock);`;
  expect(run([beans, main])).toBe('Log {} Clock {}');
});
