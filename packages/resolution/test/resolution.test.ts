import { Any, Default, Named } from 'sinter-di';
import { describe, expect, test } from 'vitest';
import { boot, matching, problems, withCode } from '../../../tools/fixture/index.js';

const CLOCKS = `
  export interface Clock { name: string }
  @Singleton export class Real implements Clock { name = 'real' }
  @Singleton export class User { constructor(public clock: Clock) {} }`;

describe('types', () => {
  test('a bean is all that it extends or implements, with arguments substituted', async () => {
    const { container } = await boot(`
      export interface Reader<T> {}
      export interface Repository<T> extends Reader<T[]> {}
      export abstract class Base<T> implements Repository<T> {}
      export class User {}
      export class Order {}
      @Singleton export class Users extends Base<User> {}
      @Singleton export class Orders extends Base<Order> {}
      @Singleton export class App { constructor(public users: Reader<User[]>, public orders: Base<Order>) {} }`);
    expect(container.get('App').users).toBe(container.get('Users'));
    expect(container.get('App').orders).toBe(container.get('Repository<Order>'));
    expect([...container.select('Repository<unknown>')]).toHaveLength(2);
    expect([...container.select('Repository<any>')]).toHaveLength(2);
  });

  test('matching is nominal, and arguments match exactly', async () => {
    expect(
      await problems(`
        export interface Box<T> {}
        export class Animal {}
        export class Cat extends Animal {}
        @Singleton export class Cats implements Box<Cat> {}
        @Singleton export class Lookalike {}
        @Singleton export class App { constructor(box: Box<Animal>) {} }`),
    ).toEqual(matching(/No bean is a Box<Animal>\.[^]*Cats .* is a Box<Cat>$/));
  });

  test("a bean's type parameter matches within its constraint", async () => {
    const { container } = await boot(`
      export interface Entity {}
      export class User implements Entity {}
      export class Note {}
      export interface Codec<A, B> {}
      @Dependent export class Store<T extends Entity> {}
      @Dependent export class Same<T> implements Codec<T, T> {}`);
    expect(container.select('Store<User>').isUnsatisfied()).toBe(false);
    expect(container.select('Store<Note>').isUnsatisfied()).toBe(true);
    expect(container.select('Codec<User, User>').isUnsatisfied()).toBe(false);
    expect(container.select('Codec<User, Note>').isUnsatisfied()).toBe(true);
  });

  test('an alias of a named type is that type, and any other alias is its own', async () => {
    const { container } = await boot(`
      export interface Repo<T> {}
      export class User {}
      export type Users = Repo<User>;
      export type Now = () => number;
      export type Later = () => number;
      @Singleton export class Store implements Repo<User> {
        @Produces now: Now = () => 1;
        @Produces later: Later = () => 2;
        @Produces tags: string[] = ['a'];
      }
      @Singleton export class App { constructor(public users: Users, public now: Now, public tags: readonly string[]) {} }`);
    const { users, now, tags } = container.get('App');
    expect([users, now(), tags]).toEqual([container.get('Users'), 1, ['a']]);
    expect(container.get('string[]')).toEqual(['a']);
  });

  test('two classes with one name stay apart', async () => {
    const { container, fixture } = await boot({
      'a.ts': `export abstract class Base {} @Singleton export class Service extends Base { from = 'a' }`,
      'b.ts': `export abstract class Base {} @Singleton export class Service extends Base { from = 'b' }`,
      'app.ts': `import type { Service as Other } from './b.js';
        @Singleton export class App { constructor(public service: Other) {} }`,
    });
    expect(container.get('App').service.from).toBe('b');
    expect(container.get(fixture.load('a.ts').Service).from).toBe('a');
    expect(container.get(fixture.load('b.ts').Base).from).toBe('b');
    expect(container.get('src/a.ts#Service').from).toBe('a');
    expect(() => container.get('Service')).toThrow("Write one of: 'src/a.ts#Service', 'src/b.ts#Service'.");
    expect(() => container.get(class Service {})).toThrow(withCode('unsatisfied-dependency'));
  });

  test("a package's or a global class is a type", async () => {
    const { container } = await boot(`
      import { EventEmitter as Emitter } from 'node:events';
      import type * as events from 'events';
      @Singleton export class Things {
        @Produces @Singleton bus(): Emitter { return new Emitter(); }
        @Produces @Singleton seen = new Map<string, number>();
      }
      @Singleton export class App { constructor(public bus: events.EventEmitter, public seen: Map<string, number>) {} }`);
    const { EventEmitter } = await import('node:events');
    expect(container.get(EventEmitter)).toBe(container.get('App').bus);
    expect(container.get(Map)).toBe(container.get('App').seen);
  });

  test('an optional point may stay empty, and keeps its default', async () => {
    const { container } = await boot(`
      export interface Cache {}
      @Singleton export class Here {}
      @Singleton export class App {
        @Inject a?: Cache;
        @Inject b: Cache | undefined = 'initial';
        constructor(public here?: Here, public cache?: Cache, public retries = 3) {}
      }`);
    expect({ ...container.get('App') }).toEqual({ b: 'initial', here: container.get('Here'), retries: 3 });
  });

  test('a misspelt or malformed key says so', async () => {
    const { container } = await boot(CLOCKS);
    expect(() => container.get('Clokc')).toThrow("No type is named Clokc. Did you mean 'Clock'?");
    expect(() => container.get('Clock<')).toThrow(withCode('invalid-argument', /is not a type/));
    expect(() => container.get(undefined)).toThrow(/import each other/);
    expect(() => container.get('Clock', 'fast')).toThrow("'fast' is not a qualifier.");
  });

  test('forms that cannot be injected are problems that name the fix', async () => {
    expect(
      await problems(`
        @Singleton class Hidden {}
        @Singleton export class App<T> {
          @Inject inline!: { a: number };
          @Inject bare!: T;
          @Inject untyped;
        }`),
    ).toEqual(
      matching(
        /not-exported.*\n.*export class Hidden/,
        /unsupported-type\] App.inline/,
        /T is a type parameter/,
        /Declare its type/,
      ),
    );
  });
});

describe('qualifiers', () => {
  const SOURCE = `
    export const Fast = qualifier('Fast');
    export enum Method { Card = 'card', Cheque = 'cheque' }
    export const PayBy = qualifier<{ method: Method; note?: string }>('PayBy', { nonbinding: ['note'] });
    export interface Pay {}
    @Singleton @Named export class Plain implements Pay {}
    @Singleton @Fast @PayBy({ method: Method.Card, note: 'x' }) export class Card implements Pay {}
    @Singleton @PayBy({ method: Method.Cheque }) export class Cheque implements Pay {}`;
  const names = (instance) => [...instance].map((bean) => bean.constructor.name);

  test('every bean has @Any, and one with at most @Named has @Default', async () => {
    const { container } = await boot(SOURCE);
    expect(names(container.select('Pay', Any))).toEqual(['Plain', 'Card', 'Cheque']);
    expect(names(container.select('Pay', Default))).toEqual(['Plain']);
    expect(names(container.select('Pay'))).toEqual(['Plain']);
  });

  test('a bean needs all that are asked for, compared by binding members', async () => {
    const { container, Fast, PayBy } = await boot(`${SOURCE}
      const CHEQUE = Method.Cheque;
      @Singleton export class App {
        @Inject @PayBy({ note: String(1), method: CHEQUE }) cheque!: Pay;
        constructor(@Fast() public fast: Pay, public card: Qualified<Pay, typeof PayBy, { method: 'card' }>) {}
      }`);
    const { cheque, fast, card } = container.get('App');
    expect(names([cheque, fast, card])).toEqual(['Cheque', 'Card', 'Card']);
    expect(names(container.select('Pay', Fast, PayBy({ method: 'card', note: 'y' })))).toEqual(['Card']);
    expect(names(container.select('Pay', Fast, PayBy({ method: 'cheque' })))).toEqual([]);
  });

  test('two qualifiers with one name stay apart', async () => {
    const { container, fixture, First, Second } = await boot({
      'other.ts': `export const Q = qualifier('Q'); @Singleton export class O { @Produces @Q s = 'other' }`,
      'app.ts': `export const First = qualifier('Q'); export const Second = qualifier('Q');
        @Singleton export class P { @Produces @First a = 'first'; @Produces @Second b = 'second' }`,
    });
    const found = [First, Second, fixture.load('other.ts').Q].map((each) => container.get('string', each));
    expect(found).toEqual(['first', 'second', 'other']);
  });

  test('@Named takes its default from the class, the producer or the field', async () => {
    const { container } = await boot(`
      @Singleton @Named export class MailSender { @Produces @Named getHost(): string { return 'h'; } }
      @Singleton export class App { @Inject @Named mailSender!: MailSender; @Inject @Named host!: string }`);
    expect(container.get('App').mailSender).toBe(container.getByName('mailSender'));
    expect(container.get('string', Named('host'))).toBe(container.get('App').host);
    expect(() => container.getByName('mailSendr')).toThrow('Did you mean "mailSender"?');
  });

  test('a parameter needs a name, and a binding member must be readable', async () => {
    expect(
      await problems(`
        export const Port = qualifier<{ value: number }>('Port');
        @Singleton @Port(Math.random()) export class Server {}
        @Singleton export class App { constructor(@Named host: string) {} }`),
    ).toEqual(
      matching(/unreadable-member.*Math\.random.*\n.*nonbinding/, /unnamed-parameter[^]*@Named\('host'\)/),
    );
  });

  test('a name must lead to one bean, and not start another', async () => {
    expect(
      await problems(`
        @Singleton @Named('x') export class A {}
        @Singleton @Named('x') export class B {}
        @Singleton @Named('x.y') export class C {}
        @Singleton @Named('z') export class D {}
        @Singleton @Named('z') @Alternative @Priority(1) export class E {}`),
    ).toEqual(matching(/ambiguous-name\] 2 beans are named "x"/, /ambiguous-name.*"x\.y"/));
  });

  test('many beans of one type are told apart by qualifier and by argument', async () => {
    const range = Array.from({ length: 30 }, (_, index) => index);
    const { container } = await boot(`
      export interface Repo<T> {}
      ${range.map((n) => `export class E${n} {} @Singleton @Named('r${n}') export class R${n} implements Repo<E${n}> { n = ${n} }`).join('\n')}`);
    expect(range.map((n) => container.get(`Repo<E${n}>`).n)).toEqual(range);
    expect(range.map((n) => container.get('Repo<any>', Named(`r${n}`)).n)).toEqual(range);
  });
});

describe('alternatives', () => {
  const alternative = (name, annotations) =>
    `@Singleton ${annotations} export class ${name} implements Clock { name = '${name}' }`;

  test('the enabled one with the highest priority wins', async () => {
    const { container } = await boot(
      [
        CLOCKS,
        alternative('Low', '@Alternative @Priority(1)'),
        alternative('High', '@Alternative @Priority(2)'),
        alternative('Off', '@Alternative'),
      ].join('\n'),
    );
    expect(container.get('User').clock.name).toBe('High');
    expect(() => container.get('Off')).toThrow(/matches, but is an alternative that is not enabled/);
  });

  test('a tie is a problem, and @Priority alone settles nothing', async () => {
    const tie = [
      CLOCKS,
      alternative('A', '@Alternative @Priority(1)'),
      alternative('B', '@Alternative @Priority(1)'),
    ];
    expect(await problems(tie.join('\n'))).toEqual(matching(/ambiguous-dependency[^]*higher @Priority/));
    expect(await problems(CLOCKS + alternative('A', '@Priority(9)'))).toEqual(
      matching(/2 beans are a Clock/),
    );
  });

  test('the configuration enables one, above those with a priority', async () => {
    const source = [
      CLOCKS,
      alternative('Chosen', '@Alternative'),
      alternative('High', '@Alternative @Priority(99)'),
    ].join('\n');
    const { container } = await boot(source, { alternatives: ['Chosen'] });
    expect(container.get('User').clock.name).toBe('Chosen');
    expect(await problems(CLOCKS, { alternatives: ['Real', 'Nope'] })).toEqual(
      matching(/"Nope", which cannot be found/, /lists Real, which is not/),
    );
  });

  test("an alternative's producers and observers are enabled and disabled with it", async () => {
    const source = `${CLOCKS}
      @Singleton @Alternative export class Mocks {
        @Produces clock(): Clock { return { name: 'produced' }; }
        @Observes start(_: Startup) { log.push('observed'); }
      }`;
    const off = await boot(source);
    expect([off.container.get('User').clock.name, off.log]).toEqual(['real', []]);
    const on = await boot(source, { alternatives: ['Mocks'] });
    expect([on.container.get('User').clock.name, on.log]).toEqual(['produced', ['observed']]);
  });
});

describe('the cache', () => {
  test('stays within its size, and counts what it does', async () => {
    const { container } = await boot(CLOCKS, { resolution: { cacheSize: 1 } });
    const before = container.report().cache;
    const names = ['Clock', 'Clock', 'User', 'Clock'].map((key) => container.get(key).constructor.name);
    const after = container.report().cache;
    expect(names).toEqual(['Real', 'Real', 'User', 'Real']);
    expect(after).toMatchObject({ size: 1, max: 1, evictions: before.evictions + 2 });
    expect(after.hits + after.misses).toBe(before.hits + before.misses + 4);
    expect(after.hits).toBeGreaterThan(before.hits);
  });
});

test("a bean that extends one of Node's classes has that class's supertypes", async () => {
  const { container } = await boot(`import { PassThrough, type Readable } from 'node:stream';
    @Singleton export class Pipe extends PassThrough {}
    @Singleton @Typed<[]>() export class Hidden extends PassThrough {}
    @Singleton export class App { constructor(public input: Readable) {} }`);
  expect(container.get('App').input).toBe(container.get('Pipe'));
});

test('a key matches a name whose accents are encoded differently', async () => {
  const { container } = await boot(`@Singleton export class Caf\u00e9 {}`);
  expect(container.get('Cafe\u0301')).toBe(container.get('Caf\u00e9'));
});
