import { describe, expect, test } from 'vitest';
import { boot, matching, problems, withCode } from '../../../tools/fixture/index.js';

/** Whether a bean that implements `offered` is found by a point of type `required`. */
async function matches(declarations, offered, required, parameters = '') {
  const { container } = await boot(`export interface Box<T, U = T> {} ${declarations}
    @Dependent export class Bean${parameters} implements ${offered} {}
    @Singleton export class App { constructor(public found: Instance<${required}>) {} }`);
  return !container.get('App').found.isUnsatisfied();
}

describe('a type matches where it names the same declarations, and nowhere else', () => {
  const VALUES =
    'export const a = { x: 1 }; export const b = { x: 1 }; export function make() {} export function other() {}';
  test.each([
    ['typeof', VALUES, 'Box<typeof a>', 'Box<typeof a>', 'Box<typeof b>'],
    ['typeof behind an alias', `${VALUES} type A = typeof a;`, 'Box<A>', 'Box<typeof a>', 'Box<typeof b>'],
    [
      'ReturnType',
      VALUES,
      'Box<ReturnType<typeof make>>',
      'Box<ReturnType<typeof make>>',
      'Box<ReturnType<typeof other>>',
    ],
    ['keyof', VALUES, 'Box<keyof typeof a>', 'Box<keyof typeof a>', 'Box<typeof a>'],
    ["an enum's member", 'export enum Kind { A, B }', 'Box<Kind.A>', 'Box<Kind.A>', 'Box<Kind.B>'],
    [
      'declare global',
      'declare global { interface Top {} interface Low extends Top {} interface Far {} }',
      'Low',
      'Top',
      'Far',
    ],
    ['an intersection', 'interface A {} interface B {} interface C {} type Both = A & B;', 'Both', 'B', 'C'],
    [
      "a namespace's blocks",
      'interface Port {} namespace Api { interface Port {} export type Hidden = Port } namespace Api { export interface Service extends Port {} }',
      'Api.Service',
      'Port',
      'Api.Hidden',
    ],
  ])('%s', async (_, declarations, offered, same, different) => {
    expect(await matches(declarations, offered, same)).toBe(true);
    expect(await matches(declarations, offered, different)).toBe(false);
  });
});

test('a module augmentation adds supertypes', async () => {
  const { container } = await boot({
    'plugin.ts': 'export interface Plugin {}',
    'app.ts': `import type { Plugin } from './plugin.js'; export interface Startable {}
      declare module './plugin.js' { interface Plugin extends Startable {} }
      @Singleton export class Mail implements Plugin {}`,
  });
  expect(container.get('Startable')).toBe(container.get('Mail'));
});

test('an instantiation expression keeps its arguments', async () => {
  const { container } = await boot(`export class User {} export class Order {} export class Store<T> {}
    const UserStore = Store<User>; @Singleton export class Users extends UserStore {}`);
  expect(['Store<User>', 'Store<Order>'].map((key) => [...container.select(key)].length)).toEqual([1, 0]);
});

test('an argument that could not be inferred matches nothing, and the problem asks for a type', async () => {
  expect(
    await problems(`@Singleton export class Tables { @Produces labels = new Map([['tea', 'Green']]); }
      @Singleton export class Till { constructor(prices: Map<string, number>) {} }`),
  ).toEqual(matching(/unsatisfied[^]*labels[^]*[dD]eclare/));
});

test('an unsatisfied `T | null` gets null, also in generated code', async () => {
  const { container } = await boot(`export interface Cache {}
    @Dependent export class Page { @Inject field!: Cache | null; constructor(public cache: Cache | null, public other: Cache | undefined) {} }`);
  for (let count = 0; count < 40; count++)
    expect({ ...container.get('Page') }).toStrictEqual({ field: null, cache: null, other: undefined });
});

describe('generics', () => {
  const FOOD = `export interface Washed { washed: true } export interface Peeled { peel(): void }
    export class Half implements Washed { washed = true } export class Ready extends Half implements Peeled { peel() {} } export class Stone {}`;
  test.each([
    ['<T extends Washed & Peeled>', 'Box<T>', 'Box<Ready>', 'Box<Half>'],
    ['<T extends Peeled | Stone>', 'Box<T>', 'Box<Stone>', 'Box<Half>'],
    ['<T extends { peel(): void }>', 'Box<T>', 'Box<Ready>', 'Box<Half>'],
    ['<T extends string>', 'Box<T>', "Box<'a'>", 'Box<1>'],
    ['<T extends object>', 'Box<T>', 'Box<Stone>', 'Box<string>'],
    ['<T, U extends T>', 'Box<T, U>', 'Box<Half, Ready>', 'Box<Half, Stone>'],
    ['<T, K extends keyof T>', 'Box<T, K>', "Box<Ready, 'peel'>", "Box<Half, 'peel'>"],
  ])('the bound in %s holds', async (parameters, offered, within, outside) => {
    expect(await matches(FOOD, offered, within, parameters)).toBe(true);
    expect(await matches(FOOD, offered, outside, parameters)).toBe(false);
  });

  test('an observer hears what is within its bound', async () => {
    const { container, log, Ready, Half } = await boot(`${FOOD}
      @Singleton export class Ear { @Observes hear<T extends Washed & Peeled>(food: T) { log.push(food.constructor.name); } }`);
    for (const Food of [Half, Ready]) container.event(Food).fire(new Food());
    expect(log).toEqual(['Ready']);
  });

  test('a producer gets the class of each argument', async () => {
    const { container, Stone } = await boot(`${FOOD} export interface Pair<A, B> {}
      @Singleton export class Pairs { @Produces pair<A, B>(point: InjectionPoint): Pair<A, B> { return point.typeArguments; } }
      @Singleton export class App { constructor(public pair: Pair<Stone, Washed>) {} }`);
    expect(container.get('App').pair).toEqual([Stone, undefined]);
  });

  test('a shared bean under two arguments warns, and names both points', async () => {
    const { container } = await boot(`@Singleton export class Bag<T> {}
      @Singleton export class App { constructor(words: Bag<string>, numbers: Bag<number>) {} }`);
    expect(container.report().warnings).toEqual([
      withCode('shared-generic-bean', /Bag<string>[^]*Bag<number>[^]*@Dependent/),
    ]);
  });

  test('supertypes that double at each level are refused', async () => {
    const levels = Array.from(
      { length: 40 },
      (_, n) => `interface L${n + 1}<T> extends L${n}<Pair<T, T>> {}`,
    );
    const source = `interface Pair<A, B> {} interface L0<T> {} ${levels.join('\n')} @Singleton export class Top implements L40<string> {}`;
    expect(await problems(source)).toEqual(matching(/unsupported-type.*The supertypes of Top/));
  });
});
