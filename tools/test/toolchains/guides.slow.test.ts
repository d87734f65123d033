// Follows the guides in real installations of the packed package.
import { describe, expect, test } from 'vitest';
import { examplesIn } from '../examples.js';
import { beside, manifest, tsconfig } from './consumer.js';

const guide = (page) => {
  const [{ files, output }] = examplesIn(`docs/${page}.md`);
  return { files: Object.fromEntries(files), output };
};

describe('with ES modules', () => {
  const project = beside('typescript', '@types/node@20', '@electric-sql/pglite', 'fastify', 'pino');

  test('the service runs from a built directory', () => {
    const { files, output } = guide('service');
    const app = project({ 'package.json': manifest(), ...guide('getting-started').files, ...files });
    app.exec('sinter', 'build', 'src/main.ts');
    expect(app.node('build/main.js')).toBe(output);
  });
});

describe('with CommonJS and Jest', () => {
  const project = beside(
    ...['common', 'core', 'testing', 'platform-express'].map((name) => `@nestjs/${name}@11`),
    'rxjs@7',
    'reflect-metadata@0.2',
    'express@5',
    'jest@30',
    'ts-jest@29',
    'typescript@5',
    '@types/express@5',
    '@types/jest@30',
    '@types/node@20',
  );
  const jest = { preset: 'ts-jest', roots: ['src'], moduleNameMapper: { '^(\\..*)\\.js$': '$1' } };
  const ofNest = tsconfig({ module: 'commonjs', experimentalDecorators: true, emitDecoratorMetadata: true });

  test.each([
    ['existing-project', 2],
    ['nestjs', 1],
  ])(
    '%s runs, passes its tests, and can be built',
    (page, tests) => {
      const { files, output } = guide(page);
      const app = project({
        'package.json': manifest({ type: 'commonjs', jest }),
        'tsconfig.json': ofNest,
        ...files,
      });
      app.exec('tsc');
      expect(app.node('dist/main.js')).toBe(output);
      expect(JSON.parse(app.exec('jest', '--json')).numPassedTests).toBe(tests);
      expect(JSON.parse(app.exec('sinter', 'check', '--strict', '--json')).problems).toEqual([]);
      app.exec('sinter', 'build', 'src/main.ts');
      expect(app.node('build/main.js')).toBe(output);
    },
    180_000,
  );
});
