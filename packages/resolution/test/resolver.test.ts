import { BeanResolver, catalogueOf, createVocabulary, withImpliedQualifiers } from '@sinter/resolution';
import { Annotations } from '@sinter/model';
import fc from 'fast-check';
import { expect, test } from 'vitest';

// Interface Tn extends Tn-1 where n is odd. G<X> is generic, and `?` stands for a bean's type parameter.
const PLAIN = ['T0', 'T1', 'T2', 'T3'];
const supertypesOf = (name) => (Number(name[1]) % 2 === 1 ? [name, `T${Number(name[1]) - 1}`] : [name]);

const typeWith = (...open) =>
  fc.oneof(
    fc.constantFrom(...PLAIN).map((name) => ({ name })),
    fc.constantFrom(...PLAIN, ...open).map((arg) => ({ name: 'G', arg })),
  );
const qualifiers = fc.uniqueArray(
  fc.record({ name: fc.constantFrom('Q', 'R'), level: fc.nat(2), note: fc.nat(5) }),
  { selector: ({ name }) => name },
);
const beans = fc.array(
  fc.record({
    type: typeWith('?'),
    qualifiers,
    priority: fc.option(fc.nat(2), { nil: undefined }),
    alternative: fc.nat(9).map((n) => n === 0),
  }),
  { maxLength: 60, size: 'max' },
);
const lookups = fc.array(fc.record({ type: typeWith('unknown'), qualifiers, any: fc.boolean() }), {
  maxLength: 30,
  size: 'max',
});

/** The rules, written the slow and obvious way. */
function naive(all, { type, qualifiers: wanted, any }) {
  const fits = ({ type: own }) =>
    type.name === 'G'
      ? own.name === 'G' && (own.arg === '?' || type.arg === 'unknown' || own.arg === type.arg)
      : own.name !== 'G' && supertypesOf(own.name).includes(type.name);
  const qualified = ({ qualifiers: own }) =>
    wanted.length === 0
      ? any || own.length === 0
      : wanted.every((q) => own.some(({ name, level }) => name === q.name && level === q.level));
  const matches = all.filter((bean) => fits(bean) && qualified(bean));
  const alternatives = matches.filter((bean) => bean.alternative);
  const highest = Math.max(...alternatives.map((bean) => bean.priority ?? -1));
  const left =
    alternatives.length > 0 ? alternatives.filter((bean) => (bean.priority ?? -1) === highest) : matches;
  return left.toSorted((a, b) => (b.priority ?? 0) - (a.priority ?? 0)).map((bean) => all.indexOf(bean));
}

const toType = ({ name, arg }) =>
  arg ? { id: name, args: [arg === '?' ? { id: 'X', variable: true } : { id: arg }] } : { id: name };
const toQualifier = ({ name, level, note }) => ({ id: name, members: { note, level } });

test.each([1, 3, 65_536])('with a cache of %i, the resolver agrees with a naive one', (cacheSize) => {
  const vocabulary = createVocabulary();
  for (const id of PLAIN)
    vocabulary.types.add({
      kind: 'interface',
      id,
      name: id,
      interfaces: supertypesOf(id)
        .slice(1)
        .map((name) => ({ id: name })),
    });
  for (const id of ['Q', 'R'])
    vocabulary.annotations.add({ id, kind: 'qualifier', label: id, nonbinding: ['note'] });

  fc.assert(
    fc.property(beans, lookups, (all, asked) => {
      const candidates = all.map((bean, index) => ({
        ...bean,
        kind: 'synthetic',
        index,
        types: vocabulary.types.closure(toType(bean.type)),
        qualifiers: withImpliedQualifiers(bean.qualifiers.map(toQualifier)),
      }));
      const resolver = new BeanResolver(vocabulary, catalogueOf(candidates), cacheSize);
      for (const lookup of [...asked, ...asked]) {
        const required = [
          ...lookup.qualifiers.map(toQualifier),
          ...(lookup.any ? [{ id: Annotations.Any }] : []),
        ];
        const { settled } = resolver.resolve({ type: toType(lookup.type), qualifiers: required });
        expect(settled.map(({ index }) => index)).toEqual(naive(all, lookup));
      }
      expect(resolver.cache.statistics().size).toBeLessThanOrEqual(cacheSize);
    }),
    { seed: 20_261_220, numRuns: 150 },
  );
});
