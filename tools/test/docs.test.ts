// Runs the code in the README and the docs.
import { execFile } from 'node:child_process';
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { expect, test } from 'vitest';
import { project, REPOSITORY } from '../fixture/index.js';
import { examplesIn } from './examples.js';

const pages = [
  'README.md',
  ...readdirSync(join(REPOSITORY, 'docs'))
    .filter((name) => name.endsWith('.md'))
    .map((name) => `docs/${name}`),
];

// These need Jest, so `toolchains/guides.slow.test.ts` runs them.
const examples = pages
  .flatMap(examplesIn)
  .filter(({ files }) => !files.some(([path]) => path.endsWith('.spec.ts')));

const tool = (name, args, cwd) =>
  promisify(execFile)(join(REPOSITORY, 'node_modules/.bin', name), args, { cwd }).catch((error) =>
    expect.fail(error.stdout + error.stderr),
  );

test.each(examples)('$title', async ({ files, output }) => {
  const paths = files.map(([path]) => path);
  expect(paths).toEqual([...new Set(paths)]);
  const source = files.map(([, code]) => code).join('\n');
  const fixture = project(
    {},
    {
      compilerOptions: {
        strict: true,
        skipLibCheck: true,
        types: ['node'],
        lib: ['es2023', 'esnext.disposable'],
      },
    },
  );
  const packages = [...source.matchAll(/from '((?:@[\w-]+\/)?[\w-]+)[\w/-]*'/g)].map(([, name]) => name);
  for (const name of new Set(['@types', ...packages])) if (name !== 'sinter-di') fixture.install(name);
  // As bytes, so that the fixture adds no imports, and package.json loses the comment that names it.
  const contents = files.map(([path, code]) => [
    `../${path}`,
    Buffer.from(path.endsWith('package.json') ? code.replace(/.*\n/, '') : code),
  ]);
  fixture.write(Object.fromEntries(contents));

  await tool('tsc', ['-p', '.'], fixture.root);
  if (paths.some((path) => path.endsWith('.test.ts'))) await tool('vitest', ['run', 'src'], fixture.root);
  if (!paths.includes('src/main.ts')) return;
  const { code, stdout, stderr } = await fixture.run();
  if (output?.startsWith('Sinter found')) expect(stderr).toContain(output);
  else expect({ code, stdout, stderr }).toEqual({ code: 0, stdout: output ?? stdout, stderr: '' });
});
