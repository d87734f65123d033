import { symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { failure, project } from '../../../../tools/fixture/index.js';

async function reportOf(files) {
  return (await failure(project({}).write(files, { build: false }).boot())).message;
}

test('links that loop add no source twice, and an import through one is a problem', async () => {
  const app = project('@ApplicationScoped @Named export class Cart {}');
  symlinkSync('.', join(app.root, 'src/again'));
  symlinkSync('self.ts', join(app.root, 'src/self.ts'));
  expect((await app.boot()).get('Cart')).toBeInstanceOf(app.load().Cart);
  app.write({
    'user.ts': `import type { A } from './self.js'; @Dependent export class User { @Inject a!: A }`,
  });
  expect((await failure(app.boot())).message).toMatch(/imports '\.\/self\.js', which cannot be resolved/);
});

test('a barrel that refers to itself is a problem', async () => {
  const user = `import type { A } from './barrel.js'; @Dependent export class User { @Inject a!: A }`;
  expect(await reportOf({ 'user.ts': user, 'barrel.ts': `export { A } from './barrel.js';` })).toMatch(
    /refers to itself/,
  );
  expect(await reportOf({ 'user.ts': user, 'barrel.ts': `export * from './barrel.js';` })).toMatch(
    /does not export A/,
  );
});

test('an alias that refers to itself is a problem', async () => {
  expect(
    await reportOf({ 'app.ts': 'type A = B; type B = A; @Dependent export class User { @Inject a!: A }' }),
  ).toMatch(/refers to itself/);
});

test('a class that extends itself is a problem', async () => {
  expect(
    await reportOf({ 'app.ts': '@Dependent export class A extends B {} export class B extends A {}' }),
  ).toMatch(/A is its own supertype/);
});
