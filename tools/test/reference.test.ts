import { execFileSync } from 'node:child_process';
import { existsSync, mkdtempSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { ERROR_CODES } from '@sinter/model';
import { expect, onTestFinished, test } from 'vitest';
import { configurationSchema, PAGE, SCHEMA, settingsList } from '../src/configuration-reference.js';
import { ERRORS_PAGE, errorsPage } from '../src/errors-reference.js';

test('the schema and the settings page are current (npm run reference writes them)', () => {
  expect(JSON.parse(readFileSync(SCHEMA, 'utf8'))).toEqual(configurationSchema());
  expect(readFileSync(PAGE, 'utf8')).toContain(settingsList());
});

test('docs/errors.md is current (npm run reference writes it)', () => {
  const unaligned = (text) => text.replace(/ +/g, ' ').replace(/\| -+/g, '| -');
  expect(unaligned(readFileSync(ERRORS_PAGE, 'utf8'))).toBe(unaligned(errorsPage()));
});

test('each export has a comment, and docs/api is current (npm run reference writes it)', () => {
  const cwd = fileURLToPath(new URL('../..', import.meta.url));
  const fresh = mkdtempSync(join(tmpdir(), 'sinter-api-'));
  onTestFinished(() => rmSync(fresh, { recursive: true }));
  execFileSync(process.execPath, ['--import', 'tsx', 'api-reference/src/main.ts', fresh], { cwd });
  const pagesIn = (directory) =>
    readdirSync(directory).map((name) => [name, readFileSync(join(directory, name), 'utf8')]);
  expect(pagesIn(join(cwd, 'docs/api'))).toEqual(pagesIn(fresh));
});

test('the table of error codes has exactly those that the source raises', () => {
  const packages = new URL('../../packages/', import.meta.url);
  const source = readdirSync(packages, { recursive: true })
    .filter((path) => /^[^/]+\/src\/.*\.ts$/.test(path) && !path.endsWith('error-codes.ts'))
    .map((path) => readFileSync(new URL(path, packages), 'utf8'))
    .join('\n');
  const raised = [
    ...source.matchAll(/(?:problem|warning|SinterError|failure)\(\s*'([a-z-]+)'|code: '([a-z-]+)'/g),
  ].map(([, a, b]) => a ?? b);
  const listed = Object.values(ERROR_CODES).flatMap(Object.keys);
  expect([...new Set(raised)].filter((code) => !listed.includes(code))).toEqual([]);
  expect(listed.filter((code) => !source.includes(`'${code}'`))).toEqual([]);
});

test('every link in the README and the docs leads to a file and a heading', () => {
  const root = new URL('../../', import.meta.url);
  const pages = [
    'README.md',
    'CONTRIBUTING.md',
    'SECURITY.md',
    'apps/shop/README.md',
    'apps/nest-orders/README.md',
    ...readdirSync(new URL('docs', root)).map((name) => `docs/${name}`),
  ].filter((name) => name.endsWith('.md'));
  const anchors = (url) =>
    [...readFileSync(url, 'utf8').matchAll(/^#+ (.*)/gm)].map(
      ([, title]) =>
        `#${title
          .toLowerCase()
          .replace(/[^\w -]/g, '')
          .replaceAll(' ', '-')}`,
    );
  const broken = pages.flatMap((page) =>
    [
      ...readFileSync(new URL(page, root), 'utf8')
        .replace(/^```[^]*?^```/gm, '')
        .matchAll(/\]\(([^):]+)\)/g),
    ]
      .map(([, link]) => new URL(link, new URL(page, root)))
      .filter((url) => !existsSync(url) || (url.hash !== '' && !anchors(url).includes(url.hash)))
      .map((url) => `${page}: ${url.href.slice(root.href.length)}`),
  );
  expect(broken).toEqual([]);
});
