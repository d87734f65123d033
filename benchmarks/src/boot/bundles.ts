import { existsSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { build, type BuildOptions, type Plugin } from 'esbuild';
import { sinter } from 'sinter-di/plugin';
import type { Contender } from './entrant.js';
import { boot } from './process.js';
import { isBoot } from './sinter.js';

type Named = Pick<Contender, 'name' | 'flavour' | 'node' | 'env'>;

/** What NestJS loads only if it is installed. */
const OPTIONAL = [
  '@nestjs/microservices',
  '@nestjs/platform-express',
  '@nestjs/websockets',
  'class-transformer',
  'class-validator',
];

const made = new Set<string>();

async function bundle(directory: string, options: BuildOptions & { outfile: string }): Promise<void> {
  if (made.size === made.add(join(directory, options.outfile)).size) return;
  await build({
    absWorkingDir: directory,
    entryPoints: ['dist/main.js'],
    bundle: true,
    platform: 'node',
    target: 'node20',
    logLevel: 'error',
    external: OPTIONAL,
    ...options,
  });
}

/** The same app as one file. Sinter's is made from source, by its plugin. esbuild emits no decorator metadata, so the peers' are made from `tsc`'s output. */
export function bundled(named: Named): Contender {
  const ours = named.flavour.packages.includes('sinter-di');
  const outfile = `bundle/${named.env ? 'lazy' : 'main'}.js`;
  return {
    ...named,
    pace: named.name === 'nestjs' ? 2 : 0.5,
    command: [outfile],
    verify: ours ? isBoot(0, 'stored') : undefined,
    async setUp({ directory }) {
      // The plugin reads the settings of the build's own process.
      Object.assign(process.env, named.env);
      await bundle(directory, {
        outfile,
        format: 'esm',
        // CommonJS packages require Node's own modules.
        banner: {
          js: "import { createRequire as makeRequire } from 'node:module'; const require = makeRequire(import.meta.url);",
        },
        ...(ours && { entryPoints: ['src/main.ts'], plugins: [sinter.esbuild({ root: directory })] }),
      });
      for (const key of Object.keys(named.env ?? {})) delete process.env[key];
    },
  };
}

/** Compiles the script from its cache. A run that finds none writes one as it ends, which then has all that has run. */
const LAUNCHER = `const fs = require('node:fs');
const [path, cache] = [__dirname + '/script.cjs', __dirname + '/' + process.version + '.cache'];
const cachedData = fs.existsSync(cache) ? fs.readFileSync(cache) : undefined;
const script = new (require('node:vm').Script)(fs.readFileSync(path, 'utf8'), { filename: path, cachedData });
if (script.cachedDataRejected) throw new Error('The code cache was rejected.');
if (!cachedData) process.on('exit', () => fs.writeFileSync(cache, script.createCachedData()));
script.runInThisContext()(require, require('node:url').pathToFileURL(path).href);
`;

/** A script cannot await at its top level. */
const asyncMain: Plugin = {
  name: 'async-main',
  setup(builder) {
    const main = join(builder.initialOptions.absWorkingDir!, 'dist/main.js');
    builder.onLoad({ filter: /dist.main\.js$/ }, ({ path }) => {
      if (path !== main) return undefined;
      const lines = readFileSync(path, 'utf8').split('\n');
      const only = (imports: boolean): string =>
        lines.filter((line) => line.startsWith('import ') === imports).join('\n');
      return { contents: `${only(true)}\n(async () => {\n${only(false)}\n})();` };
    });
  },
};

/** A bundle with a V8 code cache, taken after a run that needed every bean. */
export function cached(named: Named): Contender {
  return {
    ...named,
    name: `${named.name}-cached`,
    pace: named.name === 'nestjs' ? 1.5 : 0.4,
    command: ['bundle/cached.cjs'],
    async setUp({ directory }) {
      const folder = join(directory, 'bundle');
      if (!made.has(join(folder, 'script.cjs')) && existsSync(folder))
        for (const name of readdirSync(folder)) if (name.endsWith('.cache')) rmSync(join(folder, name));
      await bundle(directory, {
        outfile: 'bundle/script.cjs',
        format: 'cjs',
        banner: { js: '(function (require, moduleUrl) {' },
        footer: { js: '})' },
        define: { 'import.meta.url': 'moduleUrl' },
        plugins: [asyncMain],
      });
      writeFileSync(join(folder, 'cached.cjs'), LAUNCHER);
      await boot(directory, 'all', this);
    },
  };
}
