// Runs the code in the README and the docs. The `ts` and `jsonc` blocks under one `##` heading are a
// project: a first line such as `// src/cart.ts` names the file, and a block without one is `src/main.ts`.
// It must compile, and a `text` block after it is what it prints.
import { execFile } from 'node:child_process';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { expect, test } from 'vitest';
import { project, REPOSITORY } from '../../packages/boot/test/fixture.js';

const pages = [
  'README.md',
  ...readdirSync(join(REPOSITORY, 'docs'))
    .filter((name) => name.endsWith('.md'))
    .map((name) => `docs/${name}`),
];

const examples = pages.flatMap((page) =>
  readFileSync(join(REPOSITORY, page), 'utf8')
    .split(/^(?=## )/m)
    .map((section) => {
      const blocks = [...section.matchAll(/^```(\w+)\n([^]*?)^```$/gm)].map(([, language, code]) => ({
        language,
        code,
      }));
      const files = blocks
        .filter(({ language }) => language === 'ts' || language === 'jsonc')
        .map(({ code }) => [/^\/\/ (\S+\.(?:ts|json))\n/.exec(code)?.[1] ?? 'src/main.ts', code]);
      const output = blocks.findLast(({ language }) => language === 'text')?.code.trim();
      return { title: `${page}: ${section.split('\n', 1)[0].replace(/^#+ /, '')}`, files, output };
    })
    .filter(({ files }) => files.some(([path]) => path.endsWith('.ts'))),
);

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
