import fc from 'fast-check';
import { expect, test } from 'vitest';
import { compile, deploy, develop, node, source } from './commands.js';
import { graphs, projectOf } from './graphs.js';

const SEED = Number(process.env.GRAPHS_SEED ?? 23);
const byGraph = (printed) => printed.trim().split(/^(?=graph )/m);

test('random graphs of modules run as under tsc and Node: built from source, from the output, and under sinter dev', async () => {
  const app = source(projectOf(fc.sample(graphs, { seed: SEED, numRuns: 120 })), {
    compilerOptions: { allowJs: true },
  });
  await compile(app);
  const { code, stdout } = await node(app.root, ['--no-warnings', 'dist/main.js']);
  expect(code).toBe(0);
  const expected = byGraph(stdout);
  expect(expected).toHaveLength(120);
  for (const sign of ['ReferenceError', 'failed RangeError', 'default 3']) expect(stdout).toContain(sign);

  for (const entry of ['src/main.ts', 'dist/main.js'])
    expect(byGraph((await node(await deploy({ root: app.root, entry }), ['build/main.js'])).stdout)).toEqual(
      expected,
    );
  expect(byGraph((await develop(app).until(/The app has/)).stdout)).toEqual(expected);
});
