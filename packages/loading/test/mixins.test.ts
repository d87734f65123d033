import { describe, expect, test } from 'vitest';
import { boot, matching, problems, withCode } from '../../../tools/fixture/index.js';

const DB = '@Singleton export class Db {} export class Invoice { constructor(public id: number) {} }';

describe.each([false, true])('a class inside a function (standard decorators: %s)', (standard) => {
  const run = (source) => boot(source, {}, { standard });

  test('brings its injected members and callbacks, from the top down', async () => {
    const { container, log } = await run(`${DB}
      export class Base { @PostConstruct first() { log.push('base'); } }
      const Stored = (base) => { class Storing extends base { @Inject db!: Db; @PostConstruct second() { log.push(this.db.constructor.name); } } return Storing; };
      function Closed(base) { class Closing extends base { @PreDestroy close() { log.push('closed'); } } return Closing; }
      @Singleton export class App extends Closed(Stored(Base)) {}`);
    expect(container.get('Base')).toBe(container.get('App'));
    await container.close();
    expect(log).toEqual(['base', 'Db', 'closed']);
  });

  test('brings its constructor, and an argument that it does not extend is no base', async () => {
    const { container } = await run(`${DB}
      function CrudOf(entity) { return class { constructor(public db: Db) {} }; }
      @Singleton export class Invoices extends CrudOf(Invoice) {}`);
    expect(container.get('Invoices').db).toBe(container.get('Db'));
    expect(container.select('Invoice').isUnsatisfied()).toBe(true);
  });

  test('passes type arguments on, in both directions', async () => {
    const { container } = await run(`export interface Table<T> {} export class Cat {} export class Dog {}
      @Singleton export class Cats implements Table<Cat> {} @Singleton export class Dogs implements Table<Dog> {}
      export class Crud<T> { constructor(public table: Table<T>) {} }
      function Paged<B extends new (...args: any[]) => object>(base: B) { return class extends base {}; }
      function CrudOf<T>(entity: new () => T) { class Made { @Inject table!: Table<T>; } return Made; }
      @Singleton export class DogCrud extends Paged(Crud<Dog>) {}
      @Singleton export class CatCrud extends CrudOf(Cat) {}`);
    expect(container.get('DogCrud').table).toBe(container.get('Dogs'));
    expect(container.get('CatCrud').table).toBe(container.get('Cats'));
  });
});

describe('a function that cannot be read', () => {
  test('leaves no parameter of its constructor undefined', async () => {
    expect(
      await problems(`${DB} const make = () => [class { constructor(public db: Db) {} }][0];
        @Singleton @Named export class App extends make() {}`),
    ).toEqual(matching(/unknown-superclass.*App inherits a constructor with parameters/));
  });

  test('warns if it does not extend its argument', async () => {
    const { container } = await boot(`export class Model { save() {} } const make = (model) => [class {}][0];
      @Singleton export class App extends make(Model) {}`);
    expect(container.report().warnings).toContainEqual(
      withCode('unknown-superclass', /does not extend that class/),
    );
  });
});
