import { describe, expect, it } from 'vitest';
import type { Image } from '@sinter/image';
import { Annotations, type AnnotationRef } from '@sinter/model';
import { classIn, Fixture, parametersOf, show, typeIn, type Files } from './fixture.js';

const IMPORTS = `import * as di from 'sinter-di'; import { Inject, Named, Singleton, qualifier } from 'sinter-di';\n`;

function scan(source: string, files: Files = {}): Promise<Image> {
  return new Fixture({ 'src/a.ts': IMPORTS + source, ...files }).discover();
}

describe('a class', () => {
  it('is read in full', async () => {
    const found = await scan(
      [
        '@Singleton() export abstract class Cart<T> extends Error {',
        '  @Inject accessor clock: Date | undefined;',
        '  @Inject #secret!: string;',
        '  onDone = async () => {};',
        '  constructor(a: string);',
        `  constructor(@Named('id') private id: string, size = 1) { super(); }`,
        '  private add(a: 1): void;',
        '  private add(@di.Any item: T): void {}',
        '  abstract clear(): void;',
        '  get total() { return 1; }',
        '  static make() {}',
        '}',
      ].join('\n'),
    );
    expect(classIn(found, 'Cart')).toStrictEqual({
      kind: 'class',
      id: 'app:src/a.ts#Cart',
      name: 'Cart',
      file: 'src/a.ts',
      line: 2,
      column: 36,
      abstract: true,
      typeParameters: [{ id: 'T', variable: true }],
      superclass: { id: 'Error' },
      shape: {
        methods: ['onDone', 'add'],
        properties: ['clock', 'total', 'id'],
        abstract: ['clear'],
        async: ['onDone'],
        concealed: ['clock', '#secret'],
        functionFields: ['onDone'],
        private: ['add'],
      },
      annotations: [{ id: Annotations.Singleton }],
      parameters: [
        {
          name: 'id',
          line: 7,
          column: 15,
          type: { id: 'string' },
          annotations: [{ id: Annotations.Named, members: { value: 'id' } }],
        },
        { name: 'size', line: 7, column: 48, optional: true },
      ],
      members: [
        {
          kind: 'field',
          name: 'clock',
          line: 3,
          column: 3,
          type: { id: 'Date' },
          optional: true,
          annotations: [{ id: Annotations.Inject }],
        },
        {
          kind: 'field',
          name: '#secret',
          line: 4,
          column: 3,
          type: { id: 'string' },
          annotations: [{ id: Annotations.Inject }],
        },
        {
          kind: 'method',
          name: 'add',
          line: 9,
          column: 3,
          type: { id: 'void' },
          annotations: [],
          parameters: [
            {
              name: 'item',
              line: 9,
              column: 15,
              type: { id: 'T', variable: true },
              annotations: [{ id: Annotations.Any }],
            },
          ],
        },
      ],
    });
  });

  it('knows the name that it is exported under', async () => {
    const found = await scan(
      'export default @Singleton class {}\nclass A {}\nexport { A as B };\nexport const C = class Inner {};\nclass D {}\nexport type { D };',
      { 'src/b.ts': 'class E {}\nexport default E;' },
    );
    expect(['default', 'A', 'C', 'D', 'E'].map((name) => classIn(found, name).exportedAs)).toEqual([
      undefined,
      'B',
      undefined,
      false,
      'default',
    ]);
    expect(classIn(found, 'default').annotations).toEqual([{ id: Annotations.Singleton }]);
  });

  it('merges with interfaces of its name, as they do with each other', async () => {
    const found = await scan(
      'interface A { a(): void }\ninterface A extends B { b: 1 }\ninterface B {}\ninterface C extends A {}\nclass C {}',
    );
    expect(typeIn(found, 'A')).toMatchObject({
      interfaces: [{ id: 'app:src/a.ts#B' }],
      shape: { methods: ['a'], properties: ['b'] },
    });
    expect(typeIn(found, 'C')).toMatchObject({ kind: 'class', interfaces: [{ id: 'app:src/a.ts#A' }] });
  });

  it('extends the base under its mixins', async () => {
    const found = await scan(
      'class Base {}\nconst Mixed = Timed(Base);\nclass A extends Logged(Mixed) {}\nconst Other = Base;\nclass B extends Other {}',
    );
    expect(classIn(found, 'A')).toMatchObject({
      superclass: { id: 'app:src/a.ts#Base' },
      shape: { open: true },
    });
    expect([show(classIn(found, 'B').superclass), classIn(found, 'B').shape]).toEqual([
      'a.ts#Base',
      undefined,
    ]);
  });

  it('cannot have a rest parameter injected', async () => {
    expect(parametersOf(await scan('class A { constructor(...all: string[]) {} }'), 'A')).toEqual([
      'invalid(...all)',
    ]);
  });

  it('is a problem where its annotations cannot be read', async () => {
    const found = await scan(
      [
        `import { Gone } from './gone'; import { Foreign } from 'absent';`,
        'namespace N { @Singleton export class Inner {} }',
        '@Gone @Foreign class A {',
        '  @Inject [key]!: string }',
        'function make() { @Singleton class Local {} }',
        `const Q = qualifier('Q', options());`,
      ].join('\n'),
    );
    expect(found.modules[0]!.problems!.map(({ code, line }) => [code, line])).toEqual([
      ['class-in-namespace', 3],
      ['unresolved-decorator', 4],
      ['computed-member', 5],
      ['unreadable-annotation', 7],
    ]);
  });
});

describe('an annotation', () => {
  async function use(decorator: string): Promise<AnnotationRef> {
    const found = await scan(
      `import { Level, LIMITS, NAME, Q, Cheque, Loop } from './values';\n${decorator} class A {}`,
      {
        'src/values.ts': `${IMPORTS}
        export enum Level { Low, Mid = 5, High, Flag = 1 << 3, Next, Both = Mid | Flag }
        export const NAME = \`cart\` as const;
        const BASE = { min: -1, tags: ['a'] };
        export const LIMITS = Object.freeze({ ...BASE, max: Level.High, name: NAME }) satisfies object;
        export const Q = qualifier('Q');
        export const Cheque = Q({ method: 'cheque' });
        export const Loop = { ...Loop, again: [Loop] };`,
      },
    );
    return classIn(found, 'A').annotations![0]!;
  }

  it.each([
    ['@Q(10)', { value: 10 }],
    ['@Q([null, true, ...LIMITS.tags])', { value: [null, true, 'a'] }],
    ['@Q({ a: Level.Low, b: Level.High, c: Level.Next, d: Level["Both"] })', { a: 0, b: 6, c: 9, d: 13 }],
    ['@Q({ NAME, max: -LIMITS.max, min: LIMITS.min, none: undefined })', { NAME: 'cart', max: -6, min: -1 }],
    ['@Q(LIMITS)', { min: -1, tags: ['a'], max: 6, name: 'cart' }],
    ['@Cheque', { method: 'cheque' }],
    ['@di.Initialized(di.RequestScoped)', { value: Annotations.RequestScoped }],
  ])('%s has readable members', async (decorator, members) => {
    expect((await use(decorator)).members).toEqual(members);
  });

  it.each([
    ['@Q({ ok: 1, at: Date.now(), text: `${NAME}s` })', { at: 'Date.now()', text: '`${NAME}s`' }],
    ['@Q(load())', { '*': 'load()' }],
    ['@Q({ ...load() })', { '*': '{ ...load() }' }],
    ['@Q(Loop)', { '*': 'Loop' }],
  ])('%s has unreadable ones', async (decorator, unreadable) => {
    expect((await use(decorator)).unreadable).toEqual(unreadable);
  });

  it('keeps __proto__ as data', async () => {
    expect(Object.entries((await use('@Q({ __proto__: { a: 1 } })')).members!)).toEqual([
      ['__proto__', { a: 1 }],
    ]);
  });

  it('is declared by a constant', async () => {
    const found = await scan(`
      export const Q = qualifier<{ note: string }>('Quick', { nonbinding: ['note'] });
      const Logged = di.interceptorBinding('Logged');
      const Audited = di.interceptorBinding('Audited', { includes: [Logged] });
      const Service = di.stereotype('Service', Singleton, di.Priority(5));
      const Scopes = { Job: di.scope('Job', { normal: false }) };
      @Scopes.Job class A {}`);
    expect(found.modules[0]!.annotations).toMatchObject([
      {
        id: 'app:src/a.ts#Q',
        kind: 'qualifier',
        label: 'Quick',
        nonbinding: ['note'],
        file: 'src/a.ts',
        line: 3,
      },
      { kind: 'interceptorBinding' },
      { includes: [{ id: 'app:src/a.ts#Logged' }] },
      {
        kind: 'stereotype',
        includes: [{ id: Annotations.Singleton }, { id: Annotations.Priority, members: { value: 5 } }],
      },
      { id: 'app:src/a.ts#Scopes.Job', kind: 'scope', pseudo: true },
    ]);
    expect(classIn(found, 'A').annotations).toEqual([{ id: 'app:src/a.ts#Scopes.Job' }]);
  });

  it('carries types and factory signatures', async () => {
    const found = await scan(`
      interface Maker<T, K> { make(key: K, size?: number): Promise<T> }
      interface Factory extends Maker<A, string> { copy: (from: Factory) => A }
      @di.Typed<[A, Date]>() @Inject(A, 'Clock') @di.CreatedWith<Factory>('make') class A {}`);
    const [typed, inject, created] = classIn(found, 'A').annotations!;
    expect(typed!.types!.map(show)).toEqual(['a.ts#A', 'Date']);
    expect(inject!.types!.map(show)).toEqual(['a.ts#A', "'Clock'"]);
    const type = { id: 'app:src/a.ts#A' };
    expect(created).toMatchObject({ members: { value: 'make' }, types: [{ id: 'app:src/a.ts#Factory' }] });
    expect(created!.signatures).toEqual([
      { name: 'copy', parameters: [{ name: 'from', type: { id: 'app:src/a.ts#Factory' } }], type },
      {
        name: 'make',
        parameters: [
          { name: 'key', type: { id: 'string' } },
          { name: 'size', type: { id: 'number' }, optional: true },
        ],
        type,
        async: true,
      },
    ]);
  });
});

describe('a module', () => {
  it('lists what it looks up, at any depth', async () => {
    const found = await scan(
      `import * as b from './b'; import { Server } from 'node:http';
      class A { run(id: string) { return () => [c.get(A), c?.getAsync(b.B), c.select<X>('Repo<User>'), c.event(Server), map.get(id), app.get('/x y')] } }
      c.withReplacement({ type: 'src/b.ts#Port', qualifiers: [] });
      start({ classes: [b.C], beans: [{ dependencies: [b.KEY, { type: b.D }] }] });`,
      { 'src/b.ts': `export class B {} export class C {} export class D {} export const KEY = 'Clock';` },
    );
    expect(found.modules[0]!.lookups!.map(show)).toEqual([
      'a.ts#A',
      'b.ts#B',
      "'Repo<User>'",
      'http:#Server',
      "'src/b.ts#Port'",
      'b.ts#C',
      "'Clock'",
      'b.ts#D',
    ]);
  });

  it('says whether it boots, and whether it awaits at the top level', async () => {
    const found = await scan('if (ready) await di.createContainer();', {
      'src/b.ts': `import { createContainer as boot } from 'sinter-di'; export async function main() { await boot(); }`,
      'src/c.ts': 'class C {}\nfor await (const x of docker.createContainer()) {}',
    });
    expect(found.modules.map(({ boots, topLevelAwait }) => [boots, topLevelAwait])).toEqual([
      [true, true],
      [true, undefined],
      [undefined, true],
    ]);
  });
});
