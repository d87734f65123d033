import { describe, expect, it } from 'vitest';
import type { Image } from '@sinter/image';
import type { AnnotatedParameter } from '@sinter/model';
import { classIn, Fixture, show, typeIn } from './fixture.js';

const PRELUDE = `
  import { qualifier, Produces, type Qualified, type Instance } from 'sinter-di';
  interface User {}
  interface Repo<T = User, K = T[]> {}
  class Box<T = string> {}
  enum Method { Card = 'card' }
  const Fast = qualifier('Fast');
  const PayBy = qualifier('PayBy');
  const Cheque = PayBy({ method: 'cheque' });
`;

function scan(source: string): Promise<Image> {
  return new Fixture({ 'src/a.ts': PRELUDE + source }).discover();
}

async function parameter(type: string, declarations = ''): Promise<AnnotatedParameter> {
  return classIn(await scan(`${declarations}\nclass Subject { constructor(x: ${type}) {} }`), 'Subject')
    .parameters![0]!;
}

describe('a type', () => {
  it.each([
    ['any', '', 'unknown'],
    ['void', '', 'void'],
    [`Map<'a', -1>`, '', 'Map<"a", -1>'],
    ['readonly User[]', '', 'Array<a.ts#User>'],
    ['ReadonlyArray<(User)>', '', 'Array<a.ts#User>'],
    ['Repo', '', 'a.ts#Repo<a.ts#User, Array<a.ts#User>>'],
    ['Repo<number>', '', 'a.ts#Repo<number, Array<number>>'],
    ['Repo<Repo<1, 2>>', '', 'a.ts#Repo<a.ts#Repo<1, 2>, Array<a.ts#Repo<1, 2>>>'],
    ['Tree', 'interface Tree<T = Tree> {}', 'a.ts#Tree<a.ts#Tree>'],
    ['Users', 'type Users = List<User>; type List<T> = T[]', 'Array<a.ts#User>'],
    ['Same<Same<User>>', 'type Same<T> = T', 'a.ts#User'],
    ['Port', 'type Port = number', 'number'],
    ['Handler<User>', 'type Handler<T> = (event: T) => void', 'a.ts#Handler<a.ts#User>'],
    ['Routes', 'type Routes = Map<string, () => void>', 'a.ts#Routes'],
    ['Current', 'type Current = User | undefined', 'a.ts#Current'],
    ['Json', 'type Json = string | Json[]', 'a.ts#Json'],
    ['User | string', '', 'invalid(User | string)'],
    ['Box<{ a: 1 }>', '', 'a.ts#Box<invalid({ a: 1 })>'],
    ['A', 'type A = B; type B = A', 'invalid(A)'],
  ])('%s %s is %s', async (type, declarations, expected) => {
    expect(show((await parameter(type, declarations)).type)).toBe(expected);
  });

  it.each(['User | undefined', 'null | User', 'User | null | undefined', 'Maybe<User>', 'User = null!'])(
    '%s is optional',
    async (type) => {
      expect(await parameter(type, 'type Maybe<T> = T | undefined')).toMatchObject({
        type: { id: 'app:src/a.ts#User' },
        optional: true,
      });
    },
  );

  it('names the fix if its form is not supported', async () => {
    expect((await parameter('() => void')).type!.invalid).toBe(
      '`() => void` is a function type, which has no name to match by. Declare `type Name = () => void` and use that.',
    );
  });

  it('is refused if it is too deep or too large', async () => {
    const doubling = Array.from({ length: 40 }, (_, n) => `type T${n + 1} = Map<T${n}, T${n}>;`).join('');
    expect((await parameter('Box<'.repeat(70) + 'User' + '>'.repeat(70))).type!.invalid).toMatch(
      /more than 64 deep/,
    );
    expect((await parameter('T40', `type T0 = User; ${doubling}`)).type!.invalid).toMatch(
      /more than 10000 parts/,
    );
  });

  it('keeps type parameters, with their constraints', async () => {
    const type = classIn(
      await scan('class Sorted<T extends Box<T>, U extends { id: 1 }> implements Repo<T, U> {}'),
      'Sorted',
    );
    expect(type.typeParameters!.map(show)).toEqual(['?T extends a.ts#Box<?T>', '?U extends {}<id>']);
    expect(type.interfaces!.map(show)).toEqual(['a.ts#Repo<?T extends a.ts#Box<?T>, ?U extends {}<id>>']);
  });
});

describe('Qualified', () => {
  const fast = { id: 'app:src/a.ts#Fast' };
  const payBy = (method: string): object => ({ id: 'app:src/a.ts#PayBy', members: { method } });

  it.each([
    ['Qualified<User, typeof Fast>', '', [fast]],
    [`Qualified<User, typeof PayBy, { method: 'card' }>`, '', [payBy('card')]],
    ['Qualified<User, typeof PayBy, { method: Method.Card }>', '', [payBy('card')]],
    ['Qualified<User, [typeof Fast, typeof Cheque]>', '', [fast, payBy('cheque')]],
    ['Qualified<Qualified<User, typeof Fast>, typeof Cheque>', '', [fast, payBy('cheque')]],
    [
      `By<Quick, 'cash'>`,
      'type Quick = Qualified<User, typeof Fast>; type By<T, M> = Qualified<T, typeof PayBy, { method: M }>',
      [fast, payBy('cash')],
    ],
  ])('%s is the type, with annotations', async (type, declarations, annotations) => {
    const linked = await parameter(type, declarations);
    expect([show(linked.type), linked.annotations]).toEqual([
      'a.ts#User',
      annotations.map((each) => ({ ...each, inType: true })),
    ]);
  });

  it('qualifies the Instance around it', async () => {
    const linked = await parameter('Instance<Qualified<User, typeof Fast>>');
    expect([show(linked.type), linked.annotations]).toEqual([
      'sinter-di:#Instance<a.ts#User>',
      [{ ...fast, inType: true }],
    ]);
  });

  it('needs a qualifier', async () => {
    expect((await parameter('Qualified<User, string>')).type!.invalid).toMatch(
      /^`string` is not the type of a qualifier/,
    );
  });
});

it("takes a member's type from its declaration, or else from its initializer", async () => {
  const found = await scan(`class Makers {
    @Produces a = new Box<number>();
    @Produces b = new Box();
    @Produces c = load() as User;
    @Produces d = -5;
    @Produces e = load();
    @Produces f!: Promise<User>;
    @Produces g() { log(() => { return 1 }); return new Box<User>(); }
    @Produces h() { if (x) return other; return new Box(); }
    @Produces i(): Promise<User | undefined> { return load(); }
    @Produces async j() { return new Map<string, User>(); }
  }`);
  expect(
    classIn(found, 'Makers').members!.map(({ type, async, optional }) =>
      [show(type), async, optional].filter(Boolean),
    ),
  ).toEqual([
    ['a.ts#Box<number>'],
    ['a.ts#Box<string>'],
    ['a.ts#User'],
    ['number'],
    [],
    ['Promise<a.ts#User>'],
    ['a.ts#Box<a.ts#User>'],
    [],
    ['a.ts#User', true, true],
    ['Map<string, a.ts#User>', true],
  ]);
});

it('describes aliases and enums', async () => {
  const found = await scan(
    `type Users = Repo<User, 1>; type Mode = 'a' | 'b'; type Run = () => void; type Api = { go(): Promise<void>; id: 1 }`,
  );
  expect(typeIn(found, 'Users')).toMatchObject({ kind: 'alias', target: { id: 'app:src/a.ts#Repo' } });
  expect(typeIn(found, 'Mode')).toMatchObject({ primitive: true });
  expect(typeIn(found, 'Method')).toMatchObject({ kind: 'enum', primitive: true });
  expect(typeIn(found, 'Run')).toMatchObject({ callable: true });
  expect(typeIn(found, 'Api').shape).toEqual({ methods: ['go'], properties: ['id'], async: ['go'] });
});
