import { readdirSync, readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { configurationSchema, PAGE, SCHEMA, settingsList } from '../src/configuration-reference.js';

test('the schema and the settings page are current (npm run reference writes them)', () => {
  expect(JSON.parse(readFileSync(SCHEMA, 'utf8'))).toEqual(configurationSchema());
  expect(readFileSync(PAGE, 'utf8')).toContain(settingsList());
});

test('docs/errors.md lists exactly the codes that the source has', () => {
  const packages = new URL('../../packages/', import.meta.url);
  const source = readdirSync(packages, { recursive: true })
    .filter((path) => /^[^/]+\/src\/.*\.ts$/.test(path))
    .map((path) => readFileSync(new URL(path, packages), 'utf8'))
    .join('\n');
  const raised = [
    ...source.matchAll(/(?:problem|warning|SinterError|failure)\(\s*'([a-z-]+)'|code: '([a-z-]+)'/g),
  ].map(([, a, b]) => a ?? b);
  const listed = [
    ...readFileSync(new URL('../docs/errors.md', packages), 'utf8').matchAll(/^\| `([a-z-]+)`/gm),
  ].map(([, code]) => code);
  expect([...new Set(raised)].filter((code) => !listed.includes(code))).toEqual([]);
  expect(listed.filter((code) => !source.includes(`'${code}'`))).toEqual([]);
});
