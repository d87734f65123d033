import { describe, expect, test } from 'vitest';
import { app, RESULT } from './app.js';
import { consumer, tsconfig } from './consumer.js';

describe('tsx', () => {
  test.each([
    ['legacy', 'module'],
    ['standard', 'module'],
    ['legacy', 'commonjs'],
    ['standard', 'commonjs'],
  ] as const)('runs %s decorators in a project of type %s', (dialect, type) => {
    expect(consumer(app(dialect, { type })).run('tsx', 'src/main.ts')).toBe(RESULT);
  });

  test('follows the paths and outDir of a tsconfig that is extended', () => {
    const project = consumer({
      ...app('legacy', { core: '@core' }),
      'config/base.json': tsconfig(
        {
          experimentalDecorators: true,
          rootDir: '../src',
          outDir: '../dist',
          paths: { '@core': ['../src/core/index.ts'] },
        },
        { include: ['../src'] },
      ),
      'tsconfig.json': JSON.stringify({ extends: './config/base.json' }),
    });
    expect(project.run('tsx', 'src/main.ts')).toBe(RESULT);
  });
});

describe('vitest without the plugin', () => {
  const tested = (options: string) =>
    consumer({
      ...app('legacy'),
      'test/day.test.ts': `
        import { createContainer } from 'sinter-di';
        import { expect, test } from 'vitest';
        import { day } from '../src/day.js';

        test('a day', async () => {
          const container = await createContainer({ root: import.meta.url, ${options} });
          expect(await day(container)).toBe(${JSON.stringify(RESULT)});
        });`,
    });

  test('needs only importModule', () => {
    expect(tested('importModule: (url) => import(url)').run('vitest', 'run')).toContain('1 passed');
  });

  test('is told of importModule if that is missing', () => {
    expect(() => tested('').run('vitest', 'run')).toThrow(/\[cannot-load-source\][^]*pass importModule/);
  });
});
