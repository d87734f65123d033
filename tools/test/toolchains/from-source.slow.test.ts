import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { writeProject } from '../../src/project.js';
import { app, RESULT, SWAPPED_PAYMENTS } from './app.js';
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

  test('runs again in watch mode, given forceRerunTriggers, when a bean changes that nothing imports', () => {
    const project = tested('importModule: (url) => import(url)');
    writeProject(project.path, {
      'vitest.config.js': `export default { test: { forceRerunTriggers: ['**/src/**'] } };`,
      'watch.js': `
        import { writeFileSync } from 'node:fs';
        import { startVitest } from 'vitest/node';

        const file = 'src/core/payments.ts';
        const edits = [${JSON.stringify(SWAPPED_PAYMENTS)}];
        let resolve;
        const promise = new Promise((done) => (resolve = done));
        const reporter = {
          onTestRunEnd([module]) {
            const [{ errors }] = [...module.children.allTests()].map((test) => test.result());
            console.log(errors ? errors[0].actual.split('\\n')[0] : 'passed');
          },
          onWatcherStart: () => (edits.length > 0 ? writeFileSync(file, edits.pop()) : resolve()),
        };
        setTimeout(() => process.exit(1), 30_000).unref();
        const vitest = await startVitest('test', [], { watch: true, reporters: [reporter] });
        await promise;
        await vitest.close();
        process.exit(0);`,
    });
    expect(project.node('watch.js')).toBe('passed\nrequest 1: invoice for 3 EUR for tea, audited');
  });

  test('gets the class of a vi.mock, and says if the mock lacks it', () => {
    const mocked = (exports) => {
      const project = tested('importModule: (url) => import(url)');
      const path = join(project.path, 'test/day.test.ts');
      const text = readFileSync(path, 'utf8')
        .replace('expect, test', 'expect, test, vi')
        .replaceAll('EUR', 'GBP');
      writeFileSync(path, `${text}\nvi.mock('../src/core/settings.js', () => (${exports}));`);
      return project.run('vitest', 'run');
    };
    expect(mocked(`{ Settings: class { async currency() { return { code: 'GBP' }; } } }`)).toContain(
      '1 passed',
    );
    expect(() => mocked('{}')).toThrow(/If it is mocked, have the mock export a class under that name/);
  });

  test('is told of importModule if that is missing', () => {
    expect(() => tested('').run('vitest', 'run')).toThrow(/\[cannot-load-source\][^]*pass importModule/);
  });
});
