import { describe, expect, test } from 'vitest';
import { app, RESULT } from './app.js';
import { consumer, manifest, nodeOf, tsconfig, type Files } from './consumer.js';

const STEPS = Array.from({ length: 24 }, (_, index) => index);

/** Enough modules for the container to load them as one graph. Each counts how often it is evaluated. */
function manyModules(type: string, waiting: number | undefined): Files {
  const steps = STEPS.map((index) => [
    `src/step-${index}.ts`,
    `import { Singleton } from 'sinter-di';
    import { evaluated, type Step } from './step.js';
    ${index === waiting ? 'await new Promise((resolve) => setTimeout(resolve));' : ''}
    evaluated.push(${index});
    @Singleton export class Step${index} implements Step { readonly index = ${index}; }`,
  ]);
  return {
    ...Object.fromEntries(steps),
    'package.json': manifest({ type }),
    'tsconfig.json': tsconfig(),
    'src/step.ts': 'export interface Step { index: number }\nexport const evaluated: number[] = [];',
    'src/main.ts': `
      import { createContainer } from 'sinter-di';
      import { evaluated, type Step } from './step.js';

      createContainer().then(async (container) => {
        const steps = [...container.select<Step>('Step')];
        const { Step7 } = await import('./step-7.js');
        const same = steps.some((step) => step instanceof Step7);
        console.log(JSON.stringify({ steps: steps.length, evaluated: evaluated.sort((a, b) => a - b), same }));
      });`,
  };
}

describe.each([20, 22, 24] as const)('Node %i', (version) => {
  const node = nodeOf(version);

  test.each([
    ['standard', 'module'],
    ['legacy', 'commonjs'],
  ] as const)('runs %s decorators as %s, with and without code generation', (dialect, type) => {
    const project = consumer(app(dialect, { type }));
    project.run('tsc 7');
    expect(project.exec(node, '--version')).toMatch(`v${version}.`);
    expect(project.exec(node, '--disallow-code-generation-from-strings', 'dist/main.js')).toBe(RESULT);
    expect(project.exec(node, 'dist/main.js')).toBe(RESULT);
    expect(project.exec(node, '--import', 'tsx', 'src/main.ts')).toBe(RESULT);
  });

  test.each([
    ['module', undefined],
    ['module', 0],
    ['module', 13],
    ['commonjs', undefined],
  ])('evaluates each of many files of type %s once (top-level await in: %s)', (type, waiting) => {
    const project = consumer(manyModules(type, waiting));
    project.run('tsc 7');
    const printed = project.exec(node, 'dist/main.js');
    expect(JSON.parse(printed)).toEqual({ steps: STEPS.length, evaluated: STEPS, same: true });
  });
});
