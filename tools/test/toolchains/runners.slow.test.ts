import { describe, expect, test } from 'vitest';
import { writeProject } from '../../src/project.js';
import { app, classic, RESULT, SWAPPED_PAYMENTS } from './app.js';
import { beside, type Files } from './consumer.js';
import { manyModules, STEPS } from './many-modules.js';

const HEAD = `import { expect, jest, test } from '@jest/globals';
  import { createContainer } from 'sinter-di';
  import { createTestContainer, mock } from 'sinter-di/testing';
  import { Checkout } from './checkout';
  import { day } from './day';`;

const JEST: Files = {
  'src/plain.spec.ts': `import { expect, test } from '@jest/globals'; import { Card } from './core/payments';
    test('without a container', () => expect(new Card().pay('3')).toBe('card charged 3'));`,
  'src/whole.spec.ts': `${HEAD}
    test('the whole app', async () => expect(await day(await createContainer())).toBe(${JSON.stringify(RESULT)}));
    test('a test container, under fake timers', async () => {
      jest.useFakeTimers();
      const container = await createTestContainer(Checkout, { mocks: [mock('Currency', { code: 'CHF' })] });
      expect(await container.withRequest(() => container.get(Checkout).sell('tea'))).toContain('3 CHF');
      await container.close();
      jest.useRealTimers();
    });
    test('modules that were reset', async () => {
      jest.resetModules();
      const container = await require('sinter-di').createContainer({ bootstrap: { loading: 'lazy' } });
      expect(await require('./day').day(container)).toBe(${JSON.stringify(RESULT)});
    });`,
  'src/factory.spec.ts': `${HEAD}
    jest.mock('./core/settings', () => ({ Settings: class { async currency() { return { code: 'GBP' }; } } }));
    test('a mock from a factory', async () => expect(await day(await createContainer())).toContain('3 GBP'));`,
  'src/automatic.spec.ts': `${HEAD} import { Products } from './core/repositories';
    jest.mock('./core/repositories');
    test('an automatic mock', async () => {
      jest.mocked(Products.prototype.find).mockReturnValue({ name: 'tea', price: 9 });
      const container = await createContainer();
      expect(container.get(Products).find('tea').price).toBe(9);
      expect(await day(container)).toContain('9 EUR');
    });`,
  'src/core/__mocks__/settings.ts': `import { Produces, Singleton } from 'sinter-di'; import type { Currency } from '../contracts';
    @Singleton export class Settings { @Produces @Singleton async currency(): Promise<Currency> { return { code: 'JPY' }; } }`,
  'src/manual.spec.ts': `${HEAD}
    jest.mock('./core/settings');
    test('a manual mock', async () => expect(await day(await createContainer())).toContain('3 JPY'));`,
};

const SWC = {
  jsc: {
    parser: { syntax: 'typescript', decorators: true },
    target: 'es2022',
    transform: { legacyDecorator: true, decoratorMetadata: true },
  },
};

describe.each([29, 30])('Jest %i', (version) => {
  const project = beside(
    `jest@${version}`,
    'ts-jest@29',
    '@swc/jest@0.2',
    '@swc/core@1',
    'typescript@5.9',
    '@types/node@20',
  );

  test.each([
    ['ts-jest', { preset: 'ts-jest' }],
    ['@swc/jest', { transform: { '\\.ts$': ['@swc/jest', SWC] } }],
  ])(
    'runs plain tests, containers and mocks with %s',
    (name, config) => {
      // swc hoists `jest.mock` only where `jest` is the global.
      const tests = Object.entries(JEST).map(([file, text]) => [
        file,
        name === 'ts-jest' ? text : text.replace(' jest,', ''),
      ]);
      const made = project({
        ...classic(),
        ...Object.fromEntries(tests),
        'jest.config.json': JSON.stringify({ ...config, testTimeout: 60_000 }),
      });
      expect(JSON.parse(made.exec('jest', '--json', '--runInBand'))).toMatchObject({
        numPassedTests: 7,
        success: true,
      });
    },
    180_000,
  );
});

describe('ts-node', () => {
  const project = beside('ts-node@10', 'typescript@5.9', '@types/node@20', 'nodemon@3', 'mocha@12');

  test('runs a CommonJS project, with its types checked', () => {
    expect(project(classic()).exec('ts-node', 'src/main.ts')).toBe(RESULT);
  });

  test('runs an ES module project', () => {
    const made = project(app('legacy', { options: { types: ['node'] } }));
    expect(made.node('--loader', 'ts-node/esm/transpile-only', 'src/main.ts')).toBe(RESULT);
  });

  test('runs again under nodemon', async () => {
    const made = project(classic());
    const nodemon = made.start('nodemon', 'src/main.ts');
    await nodemon.sees(RESULT);
    await nodemon.sees('waiting for changes');
    writeProject(made.path, { 'src/core/payments.ts': SWAPPED_PAYMENTS.replace('.js', '') });
    await nodemon.sees('request 1: invoice');
  });

  test('runs under mocha', () => {
    const made = project({
      ...classic(),
      'test/day.ts': `import { equal } from 'node:assert/strict'; import { createContainer } from 'sinter-di'; import { day } from '../src/day';
        declare const it: Function;
        it('sells', async () => equal(await day(await createContainer()), ${JSON.stringify(RESULT)}));`,
    });
    expect(
      made.exec('mocha', '--require', 'ts-node/register', '--timeout', '30000', 'test/day.ts'),
    ).toContain('1 passing');
  });
});

describe('other runtimes', () => {
  const project = beside('bun@1', 'deno@2', '@types/node@20');

  test.each(['legacy', 'standard'] as const)(
    'Bun runs %s decorators, from source and from a build',
    (dialect) => {
      const made = project(app(dialect));
      expect(made.exec('bun', 'src/main.ts')).toBe(RESULT);
      made.run('tsc 7');
      expect(made.exec('bun', 'dist/main.js')).toBe(RESULT);
    },
  );

  test('bun test runs containers and mocks', () => {
    const made = project({
      ...app('legacy'),
      'src/day.test.ts': `import { expect, mock, test } from 'bun:test'; import { createContainer } from 'sinter-di'; import { day } from './day.js';
        mock.module('./core/settings.js', () => ({ Settings: class { async currency() { return { code: 'GBP' }; } } }));
        test('sells', async () => { expect(await day(await createContainer())).toContain('3 GBP'); console.log('sold'); });`,
    });
    expect(made.exec('bun', 'test')).toContain('sold');
  });

  test.each([
    ['bun', 13],
    ['bun', undefined],
    ['deno', 13],
    ['deno', undefined],
  ])('%s evaluates each of many files once (top-level await in: %s)', (runtime, waiting) => {
    const made = project(manyModules('module', waiting));
    made.run('tsc 7');
    const printed = made.exec(runtime, 'run', ...(runtime === 'deno' ? ['-A'] : []), 'dist/main.js');
    expect(JSON.parse(printed)).toEqual({ steps: STEPS.length, evaluated: STEPS, same: true });
  });

  test('Deno runs the source and a build', () => {
    const files = Object.entries(app('standard', { options: { rewriteRelativeImportExtensions: true } }));
    const made = project(
      Object.fromEntries(files.map(([path, text]) => [path, text.replaceAll(".js'", ".ts'")])),
    );
    expect(made.exec('deno', 'run', '-A', 'src/main.ts')).toBe(RESULT);
    made.run('tsc 7');
    expect(made.exec('deno', 'run', '-A', 'dist/main.js')).toBe(RESULT);
  });
});
