import * as sinter from 'sinter-di';
import { describe, expect, test } from 'vitest';
import { consumer, manifest, tsconfig, type Files } from './consumer.js';
import { DECLARATIONS, MISTAKES, VALID } from './programs.js';

const TYPES = 'Container, Event, InjectionPoint, Instance, InvocationContext, Qualified, Qualifier';
const SINTER = `import { ${Object.keys(sinter).join(', ')}, ${TYPES} } from 'sinter-di';`;
const DECLARED = [...DECLARATIONS.matchAll(/(?:interface|class|enum|const) (\w+)/g)].map(([, name]) => name);
const IMPORTS = `${SINTER} import { ${DECLARED.join(', ')} } from './declarations.js';`;
const CHOICE = /«(.*?)\|(.*?)»/;

describe.each(['tsc 5.9', 'tsc 7'] as const)('%s', (tsc) => {
  describe.each(['legacy', 'standard'] as const)('with %s decorators', (dialect) => {
    const mistakes = Object.entries({ ...MISTAKES.both, ...MISTAKES[dialect] });

    const compile = (programs: string[], options: object = {}): string => {
      const files: Files = {
        'package.json': manifest(),
        'tsconfig.json': tsconfig({ experimentalDecorators: dialect === 'legacy', ...options }),
        'src/declarations.ts': SINTER + DECLARATIONS,
      };
      programs.forEach((program, index) => (files[`src/program-${index}.ts`] = IMPORTS + program));
      return consumer(files).run(tsc);
    };

    test('accepts valid programs, and each mistake once it is corrected', () => {
      const valid = Object.values({ ...VALID.both, ...VALID[dialect] });
      const corrected = mistakes.map(([, program]) => program.replace(CHOICE, '$2'));
      expect(compile([...valid, ...corrected], { declaration: true })).toBe('');
    });

    test('rejects each mistake', () => {
      let errors = '';
      try {
        compile(
          mistakes.map(([, program]) => program.replace(CHOICE, '$1')),
          { noEmit: true },
        );
      } catch (error) {
        errors = (error as Error).message;
      }
      const accepted = mistakes.filter((_, index) => !errors.includes(`src/program-${index}.ts(`));
      expect(accepted.map(([name]) => name)).toEqual([]);
    });
  });
});
