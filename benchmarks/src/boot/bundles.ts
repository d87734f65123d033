import { build } from 'esbuild';
import { sinter } from 'sinter-di/plugin';
import type { Contender } from './entrant.js';
import { isBoot } from './sinter.js';

const BUNDLE = 'bundle/main.js';

/** What NestJS loads only if it is installed. */
const OPTIONAL = [
  '@nestjs/microservices',
  '@nestjs/platform-express',
  '@nestjs/websockets',
  'class-transformer',
  'class-validator',
];

/** The same app as one file. Sinter's is made from source, by its plugin. esbuild emits no decorator metadata, so the peers' are made from `tsc`'s output. */
export function bundled({ name, flavour }: Pick<Contender, 'name' | 'flavour'>): Contender {
  const ours = flavour.packages.includes('sinter-di');
  return {
    name,
    flavour,
    pace: name === 'nestjs' ? 2 : 0.5,
    command: [BUNDLE],
    verify: ours ? isBoot(0, 'stored') : undefined,
    async setUp({ directory }) {
      await build({
        absWorkingDir: directory,
        entryPoints: [ours ? 'src/main.ts' : 'dist/main.js'],
        outfile: BUNDLE,
        bundle: true,
        platform: 'node',
        format: 'esm',
        target: 'node20',
        logLevel: 'error',
        external: OPTIONAL,
        // CommonJS packages require Node's own modules.
        banner: {
          js: "import { createRequire as makeRequire } from 'node:module'; const require = makeRequire(import.meta.url);",
        },
        plugins: ours ? [sinter.esbuild({ root: directory })] : [],
      });
    },
  };
}
