import { describe, expect, test } from 'vitest';
import { COMPILER_OPTIONS, PROGRAMS } from '../../../packages/nestjs/test/programs.js';
import { beside, manifest, tsconfig, under } from './consumer.js';

describe.each([
  [10, 2, 4],
  [11, 3, 6],
])('NestJS %i', (version, emitter, schedule) => {
  const project = beside(
    ...['common', 'core', 'testing', 'platform-express', 'platform-fastify'].map(
      (name) => `@nestjs/${name}@${version}`,
    ),
    `@nestjs/event-emitter@${emitter}`,
    `@nestjs/schedule@${schedule}`,
    'rxjs@7',
    'reflect-metadata@0.2',
    'jest@29',
    'ts-jest@29',
    'typescript@5',
  );
  const app = (files, type = 'commonjs') =>
    project({
      'package.json': manifest({
        type,
        jest: {
          transform: { '\\.ts$': ['ts-jest', { diagnostics: false }] },
          moduleNameMapper: { '^(\\..*)\\.js$': '$1' },
        },
      }),
      'tsconfig.json': tsconfig({ ...COMPILER_OPTIONS, module: type === 'module' ? 'nodenext' : 'commonjs' }),
      ...under('src', files),
    });

  test.each(Object.entries(PROGRAMS))('%s', (name, { files, output }) => {
    const consumer = app(files, name.includes('Fastify') ? 'module' : 'commonjs');
    consumer.run('tsc 7');
    expect(consumer.node('dist/main.js')).toBe(output);
  });

  test('a testing module works under Jest', () => {
    const [, { files, output }] = Object.entries(PROGRAMS).find(([name]) =>
      name.startsWith('overrideProvider'),
    );
    const spec = `const lines = []; console.log = (...parts) => lines.push(parts.join(' '));
      test('overrides', async () => { await require('./app').main(); expect(lines).toEqual([${JSON.stringify(output)}]); });`;
    expect(JSON.parse(app({ ...files, 'app.spec.ts': spec }).exec('jest', '--json')).numPassedTests).toBe(1);
  });
});
