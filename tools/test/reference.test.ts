import { existsSync, readdirSync, readFileSync } from 'node:fs';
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

test('every link in the README and the docs leads to a file and a heading', () => {
  const root = new URL('../../', import.meta.url);
  const pages = ['README.md', ...readdirSync(new URL('docs', root)).map((name) => `docs/${name}`)].filter(
    (name) => name.endsWith('.md'),
  );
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
