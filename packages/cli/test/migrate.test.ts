import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { project, REPOSITORY } from '../../../tools/fixture/index.js';

/** As bytes, so that the fixture adds no imports. */
function nestApp(files) {
  const app = project({})
    .install('@nestjs')
    .write(Object.fromEntries(Object.entries(files).map(([file, text]) => [file, Buffer.from(text)])), {
      build: false,
    });
  return {
    migrate: (...args) =>
      JSON.parse(
        execFileSync(
          process.execPath,
          [join(REPOSITORY, 'packages/cli/dist/index.js'), 'migrate', ...args, '--json'],
          { cwd: app.root, encoding: 'utf8' },
        ),
      ),
    read: (file) => readFileSync(join(app.root, 'src', file), 'utf8'),
  };
}

const FILES = {
  'pool.ts': `import { Injectable, OnModuleInit, OnApplicationBootstrap } from "@nestjs/common" // Nest
import { Clock } from "./clock.js"

/** Connections, für alle. */
@Injectable() // shared
export class Pool implements OnModuleInit, Runnable, OnApplicationBootstrap {
    constructor(private clock: Clock) {}
    async onModuleInit() {}
    onApplicationBootstrap() {}
}
interface Runnable {}
`,
  'clock.ts': `import { Injectable } from '@nestjs/common';
@Injectable() export class Clock { constructor() { tick(); } }
`,
  'app.ts': `import { Module } from '@nestjs/common';
import { Clock } from './clock.js';
import { Pool } from './pool.js';

@Module({
  providers: [
    // The database.
    Pool,
    Clock, // the time
    { provide: 'A', useValue: 1 },
  ],
  exports: ['A', Clock, Pool],
})
export class App {}
`,
};
const MIGRATED = {
  'pool.ts': `import { ApplicationScoped, Eager, Observes, PostConstruct, Startup } from "sinter-di" // Nest
import { Clock } from "./clock.js"

/** Connections, für alle. */
@ApplicationScoped
@Eager // shared
export class Pool implements Runnable {
    constructor(private clock: Clock) {}
    @PostConstruct
    async onModuleInit() {}
    @Observes
    onApplicationBootstrap(_event?: Startup) {}
}
interface Runnable {}
`,
  'clock.ts': `import { ApplicationScoped, Eager } from 'sinter-di';
@ApplicationScoped
@Eager export class Clock { constructor() { tick(); } }
`,
  'app.ts': `import { Module } from '@nestjs/common';
import { SinterModule } from 'sinter-di/nestjs';

@Module({
  imports: [SinterModule.forRoot()],
  providers: [
    // The database.
    // the time
    { provide: 'A', useValue: 1 },
  ],
  exports: ['A'],
})
export class App {}
`,
};

test.each([
  ['as they are', (text) => text],
  ['as Windows saves them', (text) => `\ufeff${text.replaceAll('\n', '\r\n')}`],
])('it keeps the style of files %s, writes only when told to, and only once', (_, save) => {
  const app = nestApp(Object.fromEntries(Object.entries(FILES).map(([file, text]) => [file, save(text)])));
  expect(app.migrate().files[0].diff).toMatch(/^--- a\/src\/app.ts[^]*\n-    Pool,/);
  expect(app.read('app.ts')).toBe(save(FILES['app.ts']));
  app.migrate('--write');
  for (const [file, text] of Object.entries(MIGRATED)) expect(app.read(file)).toBe(save(text));
  expect(app.migrate('--write')).toMatchObject({ files: [], converted: [], written: false });
});

test('--lazy imports beans as types, and says which constructors then run later', () => {
  const app = nestApp(FILES);
  expect(app.migrate('--lazy', '--write').converted[0]).toMatchObject({
    name: 'Clock',
    notes: ['its constructor runs at its first use'],
  });
  expect(app.read('pool.ts')).toContain('import type { Clock }');
  expect(app.read('clock.ts')).not.toContain('Eager');
});

test('what would behave otherwise as a bean is left, with the reason', () => {
  const { converted, left } = nestApp({
    'app.ts': `import { Controller, Inject, Injectable, Module, Scope } from '@nestjs/common';
      import { ModuleRef } from '@nestjs/core';
      @Injectable() export class Twice {}
      @Injectable() export class UsesTwice { constructor(twice: Twice) {} }
      @Injectable() export class Replaced {}
      @Injectable() export class Fake implements Replaced {}
      @Injectable() export class Listed {}
      @Injectable() export class Base {}
      @Injectable() export class Locator { constructor(ref: ModuleRef) {} }
      @Injectable({ scope: Scope.REQUEST }) export class Visit {}
      @Controller() export class Counter { count = 0; constructor(visit: Visit) {} }
      @Injectable() export class UsesVisit { constructor(visit: Visit) {} }
      @Injectable({ scope: Scope.REQUEST }) export class User {}
      @Injectable() export class Basket { items = []; constructor(user: User) {} }
      @Injectable() export class Prices { constructor(user: User) {} }
      @Injectable({ scope: Scope.TRANSIENT }) export class Note {}
      @Injectable() export class Stripe {}
      export class Sub extends Base {}
      const SOME = [Listed];
      @Module({ providers: [Twice] }) export class Other {}
      @Module({ imports: [Other], controllers: [Counter], providers: [Twice, UsesTwice, { provide: Replaced, useValue: {} }, Fake, ...SOME, Base, Locator,
        Visit, UsesVisit, User, Basket, Prices, Note, { provide: 'PAY', useClass: Stripe }] }) export class App {}`,
  }).migrate();
  expect(converted.map(({ name, scope }) => `${name} ${scope}`)).toEqual([
    'User RequestScoped',
    'Basket RequestScoped',
    'Prices ApplicationScoped',
    'Note Dependent',
    'Stripe ApplicationScoped',
  ]);
  expect(Object.fromEntries(left.map(({ name, reason }) => [name, reason]))).toEqual({
    Twice: 'it is provided 2 times, which makes an instance for each: src/app.ts, src/app.ts',
    UsesTwice: 'it injects Twice, which 2 modules provide',
    Replaced: 'a custom provider replaces it, in src/app.ts',
    Fake: 'it would also be injected in the place of the provider Replaced',
    Listed: 'it is passed on in a way that cannot be followed, in src/app.ts',
    Base: 'other classes extend it, and would become beans too',
    Locator: 'it injects ModuleRef, which depends on its module',
    Visit: 'Counter has state, and is request-scoped only through it',
    UsesVisit: 'it injects Visit, which stays request-scoped in Nest',
  });
});
