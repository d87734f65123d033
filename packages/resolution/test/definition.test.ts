import { Any, Default } from 'sinter-di';
import { describe, expect, test } from 'vitest';
import { boot, matching, problems, project } from '../../../tools/fixture/index.js';

const infoOf = (container, key) => container.beanManager.getBeans(key, Any).at(-1);

describe('inheritance', () => {
  test("the nearest inherited scope applies, and beats a stereotype's", async () => {
    const { container } = await boot(`
      export const Model = stereotype('Model', RequestScoped);
      @Dependent export abstract class Top {}
      @Singleton export abstract class Middle extends Top {}
      @Model export class Styled extends Middle {}
      export class Bare extends Middle {}`);
    expect(['Styled', 'Bare'].map((key) => infoOf(container, key).scope)).toEqual(['Singleton', 'Singleton']);
  });

  test('fields are inherited, methods unless overridden, and producers never', async () => {
    const { container, log } = await boot(`
      export interface Repo<T> {} export class User {}
      @Singleton export class Users implements Repo<User> {}
      export abstract class Base<T> {
        @Inject field!: Repo<T>;
        constructor(public parameter: Repo<T>) {}
        @Inject kept(repo: Repo<T>) { log.push('kept'); }
        @Inject dropped(repo: Repo<T>) { log.push('base'); }
        @PostConstruct init() { log.push('base init'); }
        @Observes on(_: string) { log.push('base observer'); }
        @Produces port(): number { return 1; }
      }
      export abstract class Middle<U> extends Base<U> {}
      @Singleton export class Sub extends Middle<User> {
        dropped() { log.push('sub'); }
        @PostConstruct init() { log.push('sub init'); }
        on() { log.push('sub observer'); }
      }`);
    expect({ ...container.get('Sub') }).toEqual({
      field: container.get('Users'),
      parameter: container.get('Users'),
    });
    container.event('string').fire('x');
    expect([log, container.select('number').isUnsatisfied()]).toEqual([['kept', 'sub init'], true]);
  });
});

test('@Typed restricts a bean to types that it has', async () => {
  const source = `export interface Reader {} export interface Writer {}
    @Singleton @Typed<[Reader]>() export class Store implements Reader, Writer {}`;
  const { container } = await boot(source);
  expect(['Reader', 'Writer', 'Store'].map((key) => container.select(key).isUnsatisfied())).toEqual([
    false,
    true,
    true,
  ]);
  expect(() => container.get('Writer')).toThrow(/its @Typed leaves this type out/);
  expect(await problems(source.replace('implements Reader,', 'implements'))).toEqual(
    matching(/invalid-typed\] @Typed lists Reader/),
  );
});

test('@Vetoed removes a class with its producers, and @Eager creates a bean before Startup', async () => {
  const fixture = project(`
    @Singleton @Vetoed export class Gone { @Produces port = 1 }
    @ApplicationScoped @Eager export class Warm { constructor() { log.push('eager'); } }
    @Singleton export class App { @Observes start(_: Startup) { log.push('startup'); } }`);
  const container = await fixture.boot();
  expect(fixture.log).toEqual(['eager', 'startup']);
  expect(() => container.get('number')).toThrow(/Gone.port .* its class is vetoed/);
});

describe('specialization', () => {
  const PARENT = `export const Fast = qualifier('Fast');
    @Singleton @Fast @Named export class Mail {
      constructor() { log.push(new.target.name); }
      @Produces port = 25;
      @Observes on(_: string) { log.push('observed by ' + this.constructor.name); }
    }`;

  test("takes over the parent's qualifiers and name, and the parent never runs", async () => {
    const { container, log, Fast } = await boot(`${PARENT}
      @Specializes export class Better extends Mail {}
      @Specializes export class Best extends Better {}`);
    expect(container.get('Mail', Fast)).toBe(container.getByName('mail'));
    container.event('string').fire('x');
    expect(log).toEqual(['Best', 'observed by Best']);
    expect([
      container.select('number').isUnsatisfied(),
      container.select('Mail', Default).isUnsatisfied(),
    ]).toEqual([true, true]);
  });

  test('by an alternative that is not enabled changes nothing', async () => {
    const { container } = await boot(`${PARENT} @Specializes @Alternative export class Fake extends Mail {}`);
    expect(container.getByName('mail').constructor.name).toBe('Mail');
  });

  test.each([
    [`@Specializes @Typed<[A]>() export class A extends Mail {}`, /lacks Mail's type Mail/],
    [`@Specializes @Named('other') export class A extends Mail {}`, /declares a name/],
    [
      `@Specializes export class A extends Mail {} @Specializes export class B extends Mail {}`,
      /both specialize Mail/,
    ],
    [`@Singleton @Specializes export class A {}`, /does not extend a bean/],
  ])('%s is a problem', async (source, pattern) => {
    expect(await problems(PARENT + source)).toContainEqual(expect.stringMatching(pattern));
  });
});
