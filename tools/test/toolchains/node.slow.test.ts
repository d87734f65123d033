import { describe, expect, test } from 'vitest';
import { app, RESULT } from './app.js';
import { consumer, manifest, nodeOf, tsconfig } from './consumer.js';
import { manyModules, STEPS } from './many-modules.js';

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

  test.each(['eager', 'lazy'])(
    'loader hooks apply to what a container loads, with loading: %s',
    (loading) => {
      const project = consumer({
        'package.json': manifest(),
        'tsconfig.json': tsconfig(),
        'sinter.config.json': JSON.stringify({ bootstrap: { loading } }),
        'instrument.js': `import { register } from 'node:module'; import { Hook } from 'import-in-the-middle';
        register('import-in-the-middle/hook.mjs', import.meta.url, { data: { include: ['node:os'] } });
        new Hook(['os'], (exports) => void (exports.type = () => 'traced'));`,
        'start.js': `import './instrument.js'; await import('./dist/main.js');`,
        'src/machine.ts': `import { type } from 'node:os'; import { Singleton } from 'sinter-di';
        @Singleton export class Machine { kind = type(); }`,
        'src/main.ts': `import { createContainer } from 'sinter-di';
        console.log((await createContainer()).get<{ kind: string }>('Machine').kind);`,
      });
      project.run('tsc 7');
      expect(project.exec(node, '--import', './instrument.js', 'dist/main.js')).toBe('traced');
      expect(project.exec(node, 'start.js')).toBe('traced');
      // As where Node no longer lists its own modules.
      expect(
        project.exec(
          node,
          '--import',
          'data:text/javascript,delete process.moduleLoadList',
          '--import',
          './instrument.js',
          'dist/main.js',
        ),
      ).toBe('traced');
    },
  );

  test('a process that cannot require an ES module loads eagerly', () => {
    const project = consumer({
      ...app('standard'),
      'sinter.config.json': '{ "bootstrap": { "loading": "lazy" } }',
    });
    project.run('tsc 7');
    expect(project.exec(node, '--no-experimental-require-module', 'dist/main.js')).toBe(RESULT);
  });
});
