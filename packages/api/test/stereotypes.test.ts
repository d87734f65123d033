import { Any } from 'sinter-di';
import { describe, expect, test } from 'vitest';
import { boot, matching, problems } from '../../../tools/fixture/index.js';

const infoOf = (container, key) => container.beanManager.getBeans(key, Any).at(-1);

describe('stereotypes', () => {
  test('are transitive, and give defaults for scope, name, priority and being an alternative', async () => {
    const { container } = await boot(`
      export const Service = stereotype('Service', ApplicationScoped, Named);
      export const Mock = stereotype('Mock', Service, Alternative, Priority(5));
      @Mock export class FakeMail {}
      @Service @Singleton @Named('own') export class Explicit {}`);
    expect(infoOf(container, 'FakeMail')).toMatchObject({
      scope: 'ApplicationScoped',
      name: 'fakeMail',
      alternative: true,
      priority: 5,
    });
    expect(infoOf(container, 'Explicit')).toMatchObject({ scope: 'Singleton', name: 'own' });
  });

  test('that disagree are a problem, unless the bean decides', async () => {
    expect(
      await problems(`
        export const A = stereotype('A', Singleton, Priority(1)); export const B = stereotype('B', Dependent, Priority(2));
        @A @B export class Torn {}
        @A @B @Singleton @Priority(3) export class Decided {}`),
    ).toEqual(
      matching(
        /Torn disagree on its scope: @Singleton and @Dependent/,
        /Torn disagree on its priority: 1 and 2/,
      ),
    );
  });

  test('the configuration enables all the alternatives of one', async () => {
    const source = `export const Mock = stereotype('Mock', Singleton, Alternative);
      @Singleton export class Mail {} @Mock export class FakeMail extends Mail {}`;
    expect((await boot(source, { alternatives: ['Mock'] })).container.get('Mail').constructor.name).toBe(
      'FakeMail',
    );
  });
});
