import { createVocabulary, hasType } from '@sinter/resolution';
import { formatType } from '@sinter/model';
import { expect, test } from 'vitest';

const id = (name, file = 'a.ts') => `app:${file}#${name}`;
const ref = (name, ...args) => ({ id: id(name), ...(args.length > 0 && { args }) });
const variable = (name, constraint) => ({ id: name, variable: true, constraint });
const T = variable('T');

function vocabulary() {
  const made = createVocabulary();
  const declare = (name, more = {}, file = 'a.ts') =>
    made.types.add({ kind: 'class', id: id(name, file), name, file, ...more });
  declare('Entity');
  declare('User', { superclass: ref('Entity') });
  declare('Note');
  declare('Note', {}, 'b.ts');
  declare('Store', { kind: 'interface', typeParameters: [T] });
  declare('Table', { typeParameters: [T], interfaces: [ref('Store', { id: 'Array', args: [T] })] });
  declare('Users', { superclass: ref('Table', ref('User')) });
  declare('Egg', { superclass: ref('Hen') });
  declare('Hen', { superclass: ref('Egg') });
  return made;
}

test("a type's closure has its supertypes, with their arguments filled in", () => {
  expect(vocabulary().types.closure(ref('Users')).map(formatType)).toEqual([
    'Users',
    'Table<User>',
    'Store<User[]>',
  ]);
});

test('a type that is its own supertype ends, and is noted', () => {
  const { types } = vocabulary();
  expect(types.closure(ref('Egg')).map(formatType)).toEqual(['Egg', 'Hen']);
  expect([...types.endless].map(({ name }) => name)).toEqual(['Egg']);
});

test.each([
  ['arguments are invariant', [ref('User')], [ref('Entity')], false],
  ['unknown takes any argument', [ref('User')], [{ id: 'unknown' }], true],
  [
    'a parameter stands for a type within its constraint',
    [variable('T', ref('Entity'))],
    [ref('User')],
    true,
  ],
  ['and for none outside it', [variable('T', ref('Entity'))], [ref('Note')], false],
  ['a parameter stands for one type throughout', [T, T], [ref('User'), ref('Note')], false],
  ['a literal is within its primitive', [variable('T', { id: 'string' })], [{ id: '"card"' }], true],
])('%s', (_, offered, required, matches) => {
  expect(hasType(vocabulary(), { types: [ref('Store', ...offered)] }, ref('Store', ...required))).toBe(
    matches,
  );
});

test('a key names one type, or says why it does not', () => {
  const { names } = vocabulary();
  expect(names.resolve(' Store< User[] > ')).toEqual(ref('Store', { id: 'Array', args: [ref('User')] }));
  expect(names.resolve('b.ts#Note')).toEqual({ id: id('Note', 'b.ts') });
  expect(names.resolve('Note').invalid).toContain("'a.ts#Note', 'b.ts#Note'");
  expect(names.resolve('Tabel').invalid).toContain("Did you mean 'Table'?");
  expect(names.resolve('Store<User').invalid).toContain('is not a type');
});
