import { execFileSync } from 'node:child_process';
import { cpSync, mkdtempSync, readFileSync, realpathSync, rmSync, symlinkSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { REPOSITORY } from '../../../tools/fixture/index.js';

test("the app's own tests pass before the migration, after one folder, and after all", () => {
  const root = realpathSync(mkdtempSync(join(tmpdir(), 'nest-orders-')));
  onTestFinished(() => rmSync(root, { recursive: true }));
  for (const name of ['src', 'package.json', 'tsconfig.json'])
    cpSync(join(REPOSITORY, 'apps/nest-orders', name), join(root, name), { recursive: true });
  symlinkSync(join(REPOSITORY, 'node_modules'), join(root, 'node_modules'));
  const env = { ...process.env, VITEST: '', SINTER_DISCOVERY_CACHE: '.cache' };
  const node = (...args) => {
    try {
      return execFileSync(process.execPath, args, { cwd: root, env, encoding: 'utf8' });
    } catch (error) {
      return expect.fail(error.stdout + error.stderr);
    }
  };
  const sinter = (...args) =>
    JSON.parse(node(join(REPOSITORY, 'packages/cli/dist/index.js'), ...args, '--json'));
  const passes = () => {
    node('node_modules/typescript/bin/tsc');
    expect(node('--test', 'dist/orders.e2e-spec.js')).toMatch(/pass 3\n. fail 0/);
  };
  const names = (list) => list.map(({ name }) => name).sort();

  passes();
  expect(names(sinter('migrate', 'src/catalog', '--write').converted)).toEqual(['CatalogService']);
  passes();
  const rest = sinter('migrate', '--write');
  expect([rest.converted.length, names(rest.left)]).toEqual([6, ['ApiKeyGuard']]);
  passes();
  expect(sinter('migrate').files).toEqual([]);
  expect(readFileSync(join(root, 'src/orders.e2e-spec.ts'))).toEqual(
    readFileSync(join(REPOSITORY, 'apps/nest-orders/src/orders.e2e-spec.ts')),
  );
  expect(sinter('check', '--strict').trusted.map(({ token }) => token)).toEqual([
    '@Inject(REQUEST)',
    '@InjectRepository(Order)',
    '@InjectRepository(Product)',
    'ConfigService',
    'EventEmitter2',
  ]);
}, 120_000);
