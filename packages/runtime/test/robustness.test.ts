import { ApplicationScoped, createContainer, Dependent, Singleton } from 'sinter-di';
import { describe, expect, test } from 'vitest';
import { failure, project, withCode } from '../../../tools/fixture/index.js';

describe('with a heap of 100 MB', () => {
  const BEANS = `let alive = 0;
    @Dependent class Part { data = new Array(50).fill(0); constructor() { alive++; } @PreDestroy end() { alive--; } }
    @Dependent class Plain { data = new Array(50).fill(0); constructor(public parts: Instance<Part>) {} }
    @Dependent class Worker { constructor(part: Part) {} }
    @RequestScoped class Page { constructor(part: Part) {} use() {} }
    @Singleton class Boss { constructor(public workers: Instance<Worker>, public plain: Instance<Plain>, public page: Page) {} }
    const container = await createContainer();
    const boss = container.get(Boss);`;

  test.each([
    [
      'a million dependents',
      `for (let i = 0; i < 1e6; i++) { boss.plain.get(); await boss.workers.destroy(boss.workers.get()); }`,
    ],
    [
      'a million requests',
      `for (let i = 0; i < 1e6; i++) await container.withRequest(() => boss.page.use());`,
    ],
    [
      '10,000 child containers',
      `for (let i = 0; i < 1e4; i++) {
        const data = new Array(5000).fill(i);
        const child = await container.createChild({ beans: [{ types: ['Tenant'], scope: Singleton, dependencies: [Worker], create: () => data }] });
        child.get('Tenant');
        await child.close();
      }`,
    ],
  ])('%s come and go', async (_, loop) => {
    const result = await project({ 'main.ts': `${BEANS} ${loop} console.log(alive);` }).run('main.ts', {
      flags: ['--max-old-space-size=100'],
    });
    expect(result).toEqual({ code: 0, stdout: '0', stderr: '' });
  });
});

describe('a chain 10,000 deep', () => {
  const chain = (scopeOf, create = (below) => ({ depth: (below?.depth ?? 0) + 1 })) =>
    createContainer({
      discovery: false,
      beans: Array.from({ length: 10_000 }, (_, n) => ({
        types: [`B${n}`],
        scope: scopeOf(n),
        dependencies: n ? [`B${n - 1}`] : [],
        create,
      })),
    });

  test.each([
    ['singletons', () => Singleton],
    ['singletons and dependents', (n) => (n % 300 === 0 ? Singleton : Dependent)],
  ])('of %s resolves', async (_, scopeOf) => {
    const container = await chain(scopeOf);
    expect(container.get('B9999').depth).toBe(10_000);
    await container.close();
  });

  test('of async singletons resolves', async () => {
    const container = await chain(
      () => Singleton,
      async (below) => ({ depth: (below?.depth ?? 0) + 1 }),
    );
    expect(container.get('B9999').depth).toBe(10_000);
    await container.close();
  });

  test('of dependents, or of beans that call each other while being created, is refused with the limit', async () => {
    expect((await failure(chain(() => Dependent))).problems).toEqual([
      withCode('dependency-too-deep', /more than 400/),
    ]);
    const container = await chain(() => ApplicationScoped);
    expect(() => container.get('B9999').depth).toThrow(withCode('dependency-too-deep', /limit is 400/));
    await container.close();
  });
});
