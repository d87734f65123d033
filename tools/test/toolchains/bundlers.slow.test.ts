import { readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { runAlone } from '../../../packages/plugin/test/isolated.js';
import { writeProject } from '../../src/project.js';
import { app, classic, RESULT, SWAPPED_PAYMENTS, withoutExtensions } from './app.js';
import { beside, manifest, tsconfig, type Consumer } from './consumer.js';

/** Runs a bundle where its packages are installed, but there are no sources. */
function runWithoutSources(project: Consumer, path: string): string {
  for (const gone of ['src', 'tsconfig.json', 'node_modules'])
    rmSync(join(project.path, gone), { recursive: true, force: true });
  return project.node(path);
}

const LOADERS = {
  webpack: `{ loader: 'ts-loader' }`,
  rspack: `{ loader: 'builtin:swc-loader', options: { jsc: { parser: { syntax: 'typescript', decorators: true }, target: 'es2022' } } }`,
};

function config(bundler, more = '') {
  return `const { sinter } = require('sinter-di/plugin');
    module.exports = {
      mode: 'production', target: 'node', entry: './src/main', output: { path: __dirname + '/out' }, devtool: 'source-map',
      resolve: { extensions: ['.ts', '.js'], extensionAlias: { '.js': ['.ts', '.js'] } },
      module: { rules: [{ test: /\\.ts$/, use: ${LOADERS[bundler]} }] },
      plugins: [sinter.${bundler}()], ${more}
    };`;
}

describe.each(['webpack', 'rspack'])('%s', (bundler) => {
  const project = beside(
    'webpack@5',
    'webpack-cli@6',
    'ts-loader@9',
    'typescript@5.9',
    '@rspack/core@2',
    '@rspack/cli@2',
    'webpack-node-externals@3',
    '@types/node@20',
  );
  const CONFIG = `${bundler}.config.cjs`;
  const build = (made) => made.exec(bundler, 'build', '--config', CONFIG);

  test.each([
    ['CommonJS', classic(), 'eager'],
    [
      'ES modules',
      {
        ...app('legacy', { options: { module: 'esnext', moduleResolution: 'bundler' } }),
        'package.json': manifest({ type: undefined }),
      },
      'lazy',
    ],
  ])('bundles %s into one file that runs alone', (_, files, loading) => {
    const made = project({
      ...files,
      'sinter.config.json': JSON.stringify({ bootstrap: { loading } }),
      [CONFIG]: config(bundler),
    });
    expect(build(made)).not.toMatch(/warning/i);
    expect(runAlone(join(made.path, 'out/main.js'))).toBe(RESULT);
  });

  test('leaves packages external, and keeps source maps right', () => {
    const externals = `externals: [require('webpack-node-externals')({ modulesDir: '../node_modules' })],`;
    const files = classic({ sourceMap: true });
    const main =
      files['src/main.ts'] + `\nconsole.log(new Error().stack!.split('\\n')[1].replace(/.*src/, ''));`;
    const made = project({ ...files, 'src/main.ts': main, [CONFIG]: config(bundler, externals) });
    build(made);
    expect(readFileSync(join(made.path, 'out/main.js'), 'utf8')).toContain('require("sinter-di")');
    expect(made.node('--enable-source-maps', 'out/main.js')).toMatch(/^\/main\.ts:6:17\)/);
    expect(runWithoutSources(made, 'out/main.js')).toContain(RESULT);
  });

  test('reports a wiring problem in watch mode, and builds once it is mended', async () => {
    const files = classic();
    const made = project({
      ...files,
      'src/core/payments.ts': '',
      [CONFIG]: config(bundler, `mode: 'development',`),
    });
    const watcher = made.start(bundler, 'build', '--watch', '--config', CONFIG);
    await watcher.sees('[unsatisfied-dependency] No bean is a Payments');
    await watcher.sees('compiled with');
    writeProject(made.path, { 'src/core/payments.ts': files['src/core/payments.ts'] });
    await watcher.sees('compiled successfully');
    expect(made.node('out/main.js')).toBe(RESULT);
  }, 120_000);
});

describe('tsup', () => {
  const project = beside('tsup@8', 'typescript@5.9');

  test.each(['esm', 'cjs'])('bundles to %s, with its dependencies external', (format) => {
    const made = project({
      ...app('legacy'),
      'package.json': manifest({ dependencies: { 'sinter-di': '*' } }),
      'tsup.config.js': `import { sinter } from 'sinter-di/plugin';
        export default { entry: ['src/main.ts'], format: '${format}', outDir: 'out', esbuildPlugins: [sinter.esbuild()] };`,
    });
    made.exec('tsup');
    expect(runWithoutSources(made, format === 'esm' ? 'out/main.js' : 'out/main.cjs')).toBe(RESULT);
  });
});

describe('sinter generate', () => {
  const project = beside(
    'esbuild@0.28',
    '@vercel/ncc@0.45',
    'next@16',
    'react@19',
    'react-dom@19',
    '@types/react@19',
    'typescript@5.9',
    '@types/node@20',
  );

  function wired(files) {
    const made = project({
      ...files,
      'src/main.ts': `import './wiring${files['src/main.ts'].includes('.js') ? '.js' : ''}';${files['src/main.ts']}`,
    });
    made.exec('sinter', 'generate', '--out', 'src/wiring.ts');
    return made;
  }

  test.each(['legacy', 'standard'] as const)(
    "serves esbuild's command line, with %s decorators",
    (dialect) => {
      const made = wired(app(dialect));
      made.exec(
        'esbuild',
        'src/main.ts',
        '--bundle',
        '--minify',
        '--platform=node',
        '--format=esm',
        '--target=node20',
        '--outfile=out/main.mjs',
      );
      expect(runAlone(join(made.path, 'out/main.mjs'))).toBe(RESULT);
    },
  );

  test('serves ncc', () => {
    const made = wired(classic());
    made.exec('ncc', 'build', 'src/main.ts', '--minify', '--out', 'out');
    expect(runAlone(join(made.path, 'out/index.js'))).toBe(RESULT);
  }, 120_000);

  test('serves a route handler of Next.js', async () => {
    const { 'src/main.ts': _, ...files } = withoutExtensions(app('legacy', { type: 'commonjs' }));
    const made = project({
      ...files,
      'package.json': manifest({ type: undefined }),
      'tsconfig.json': JSON.stringify({
        compilerOptions: {
          target: 'es2022',
          module: 'esnext',
          moduleResolution: 'bundler',
          strict: true,
          noEmit: true,
          skipLibCheck: true,
          experimentalDecorators: true,
        },
        include: ['src'],
      }),
      'next.config.js': `module.exports = { turbopack: { root: require('path').dirname(__dirname) } };`,
      'src/app/day/route.ts': `import '../../wiring'; import { createContainer } from 'sinter-di'; import { day } from '../../day';
        export async function GET() {
          const container = await createContainer();
          const { plan, warnings } = container.report();
          return Response.json({ plan, warnings, result: await day(container) });
        }`,
    });
    made.exec('sinter', 'generate');
    expect(made.exec('next', 'build')).not.toMatch(/warning/i);
    rmSync(join(made.path, 'src'), { recursive: true });
    const server = made.start('next', 'start', '--hostname', '127.0.0.1', '--port', '0');
    await server.sees('Ready');
    const response = await fetch(`${/http:\/\/127\.0\.0\.1:\d+/.exec(server.output())[0]}/day`);
    expect(await response.json(), server.output()).toEqual({ plan: 'stored', warnings: [], result: RESULT });
  }, 300_000);
});

describe('the Nest CLI', () => {
  const project = beside('@nestjs/cli@11', 'ts-loader@9', 'typescript@5.9', '@types/node@20');
  const nest = (files = {}) =>
    project({
      ...classic(),
      'tsconfig.json': tsconfig(
        { module: 'commonjs', experimentalDecorators: true, emitDecoratorMetadata: true, rootDir: undefined },
        { include: undefined },
      ),
      'tsconfig.build.json': JSON.stringify({
        extends: './tsconfig.json',
        exclude: ['test', 'dist', '**/*spec.ts'],
      }),
      'test/fakes.ts': SWAPPED_PAYMENTS.replace('./contracts.js', '../src/core/contracts'),
      'nest-cli.json': JSON.stringify({ sourceRoot: 'src' }),
      ...files,
    });

  test('nest start runs the build of tsconfig.build.json', () => {
    expect(nest().exec('nest', 'start')).toBe(RESULT);
  });

  test('nest build --webpack needs the plugin, and is told so', () => {
    const made = nest({ 'test/fakes.ts': '' });
    made.exec('nest', 'build', '--webpack');
    expect(() => made.node('dist/main')).toThrow(/a bundle that was made without (Sinter's|its) plugin/);
    writeProject(made.path, {
      'webpack.config.js': `module.exports = (options) => ({ ...options, plugins: [...options.plugins, require('sinter-di/plugin').sinter.webpack()] });`,
    });
    made.exec('nest', 'build', '--webpack');
    expect(runWithoutSources(made, 'dist/main')).toBe(RESULT);
  }, 180_000);
});
