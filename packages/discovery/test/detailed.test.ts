import { expect, it } from 'vitest';
import { classIn, Fixture, settle } from './fixture.js';

const FILES = {
  'package.json': { name: 'app', dependencies: { inversify: '*' } },
  'src/tag.ts': 'export function tag(_: unknown) {}',
  'src/cart.ts': `import { Inject } from 'sinter-di'; import { named } from 'inversify'; import { tag } from './tag.js';
    @tag({ level: 2 }) export class Cart {
      size = 0;
      @Inject @named('a') clock!: Date;
      add(@named('b') item: string): void {}
    }`,
};

it("has plain members and other libraries' decorators when asked to", async () => {
  expect(classIn(await new Fixture(FILES).discover({ detailed: true }), 'Cart')).toMatchObject({
    decorators: [{ id: 'app:src/tag.ts#tag', members: { level: 2 } }],
    members: [{ name: 'clock', decorators: [{ id: 'inversify:#named', members: { value: 'a' } }] }],
    plainMembers: [
      { name: 'size', type: { id: 'number' } },
      { name: 'add', parameters: [{ type: { id: 'string' }, decorators: [{ members: { value: 'b' } }] }] },
    ],
  });
});

it('is detailed for just as long as there is an extension, or it is asked for', async () => {
  const fixture = new Fixture(FILES);
  const isDetailed = async (detailed = false): Promise<boolean> => {
    await settle();
    return /"name":"size"/.test(JSON.stringify((await fixture.discover({ detailed })).modules));
  };
  expect([await isDetailed(), await isDetailed(true), await isDetailed()]).toEqual([false, true, false]);
  fixture.write({ 'src/x.ts': `import { Extension } from 'sinter-di'; @Extension export class X {}` });
  expect([await isDetailed(), await isDetailed()]).toEqual([true, true]);
  fixture.remove('src/x.ts');
  expect(await isDetailed()).toBe(false);
});
