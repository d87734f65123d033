import { describe, expect, test } from 'vitest';
import { app, CORE, RESULT, shop } from './app.js';
import { consumer, manifest, tsconfig, under } from './consumer.js';

describe.each(['tsc 5.9', 'tsc 7'] as const)('%s', (tsc) => {
  test.each([
    ['legacy', 'module', { verbatimModuleSyntax: true, useDefineForClassFields: true }],
    ['legacy', 'module', { emitDecoratorMetadata: true, useDefineForClassFields: false }],
    ['legacy', 'commonjs', { emitDecoratorMetadata: true, useDefineForClassFields: true }],
    ['standard', 'module', { verbatimModuleSyntax: true, useDefineForClassFields: true }],
    ['standard', 'commonjs', { useDefineForClassFields: false }],
  ] as const)('compiles %s decorators to %s with %j', (dialect, type, options) => {
    const project = consumer(app(dialect, { type, options }));
    project.run(tsc);
    expect(project.node('dist/main.js')).toBe(RESULT);
  });

  test('builds project references that extend one tsconfig', () => {
    const base = { composite: true, rootDir: '${configDir}/src', outDir: '${configDir}/out' };
    const project = consumer({
      'package.json': manifest({ imports: { '#core': './core/out/index.js' } }),
      'base.json': tsconfig(base, { include: ['${configDir}/src'] }),
      'core/tsconfig.json': JSON.stringify({ extends: '../base.json' }),
      'shop/tsconfig.json': JSON.stringify({ extends: '../base.json', references: [{ path: '../core' }] }),
      ...under('core/src', CORE),
      ...under('shop/src', shop('standard', '#core')),
    });
    project.run(tsc, '--build', 'shop');
    expect(project.node('shop/out/main.js')).toBe(RESULT);
  });
});

describe('swc', () => {
  const LEGACY = { legacyDecorator: true };
  const STANDARD = { decoratorVersion: '2022-03' };

  test.each([
    ['legacy', 'module', LEGACY],
    ['legacy', 'commonjs', { ...LEGACY, decoratorMetadata: true, useDefineForClassFields: false }],
    ['standard', 'module', STANDARD],
    ['standard', 'commonjs', STANDARD],
  ] as const)('compiles %s decorators, and paths, to %s with %j', (dialect, type, transform) => {
    const paths = { '@/*': ['./src/*'] };
    const project = consumer({
      ...app(dialect, { type, core: '@/core/index.js', options: { paths } }),
      '.swcrc': JSON.stringify({
        jsc: {
          parser: { syntax: 'typescript', decorators: true },
          target: 'es2022',
          baseUrl: '.',
          paths,
          transform,
        },
        module: { type: type === 'module' ? 'es6' : type, resolveFully: true },
      }),
    });
    project.run('swc', 'src', '--out-dir', 'dist', '--strip-leading-paths');
    expect(project.node('dist/main.js')).toBe(RESULT);
  });
});
