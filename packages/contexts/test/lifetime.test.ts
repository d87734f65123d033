import { inTurn, Lifetime } from '@sinter/contexts';
import { expect, test } from 'vitest';

function holding(owner, name, log, destroy = () => void log.push(name)) {
  const lifetime = new Lifetime(owner);
  lifetime.hold(name, { destroy });
  return lifetime;
}

test('an instance is destroyed before its dependents, and those last first', () => {
  const log = [];
  const owner = holding(undefined, 'owner', log);
  holding(holding(owner, 'first', log), 'nested', log);
  holding(owner, 'second', log);
  expect(owner.end(expect.unreachable)).toBeUndefined();
  expect(log).toEqual(['owner', 'second', 'first', 'nested']);
});

test('a failure, thrown or rejected, does not stop the rest, and a second end joins the first', async () => {
  const [log, failures] = [[], []];
  const owner = holding(undefined, 'owner', log, () => Promise.reject('rejected'));
  holding(owner, 'last', log);
  holding(owner, 'broken', log, () => {
    throw 'thrown';
  });
  const ending = owner.end((error) => failures.push(error));
  expect(owner.end(expect.unreachable)).toBe(ending);
  await ending;
  expect([log, failures]).toEqual([['last'], ['rejected', 'thrown']]);
});

test('an owner refers to a dependent only while that has something to destroy', () => {
  const owner = new Lifetime();
  const plain = new Lifetime(owner);
  plain.hold('plain', undefined);
  expect(owner.ownsAny()).toBe(false);
  const nested = holding(plain, 'nested', []);
  expect(owner.find('plain')).toBe(plain);
  void nested.end(expect.unreachable);
  expect(owner.ownsAny()).toBe(false);
});

test('steps stay synchronous until one of them is not', async () => {
  const log = [];
  const done = inTurn([() => log.push(1), async () => log.push(2), () => log.push(3)]);
  expect(log).toEqual([1, 2]);
  await done;
  expect(log).toEqual([1, 2, 3]);
});
