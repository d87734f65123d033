import { manifest, tsconfig, type Files } from './consumer.js';

export const STEPS = Array.from({ length: 24 }, (_, index) => index);

/** Enough modules for the container to load them as one graph. Each counts how often it is evaluated. */
export function manyModules(type: string, waiting: number | undefined): Files {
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
