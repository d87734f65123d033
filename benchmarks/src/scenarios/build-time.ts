import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { flavours } from 'tools/generator';
import { REPOSITORY, runNode, SINTER } from '../node.js';
import { counted } from '../scale.js';
import type { Entrant, Scenario } from '../scenario.js';

const CACHE = 'node_modules/.cache/sinter-build';

function withEsbuild(plugins: string): string[] {
  const script = `import { createRequire } from 'node:module';
const require = createRequire(${JSON.stringify(join(REPOSITORY, 'package.json'))});
await require('esbuild').build({ entryPoints: ['src/main.ts'], outfile: 'build/timed.js', bundle: true, sourcemap: true,
  platform: 'node', format: 'esm', target: 'node20', plugins: [${plugins}] });`;
  return ['--input-type=module', '--eval', script];
}

const BUILD = [SINTER, 'build', 'src/main.ts', '--out', 'build/timed'];

function timed(name: string, beans: number, args: readonly string[], keepsIndex = false): Entrant {
  return {
    name,
    seconds: 0.5 + beans / 1200,
    prepare(workshop) {
      const { directory } = workshop.app(flavours[name === 'esbuild' ? 'no-container' : 'sinter'], { beans });
      const cache = `${CACHE}-${name}`;
      const run = (): string => runNode(directory, args, { SINTER_DISCOVERY_CACHE: cache });
      if (keepsIndex) run();
      return () => {
        if (!keepsIndex) rmSync(join(directory, cache), { recursive: true, force: true });
        const start = performance.now();
        run();
        return { metrics: { ms: performance.now() - start } };
      };
    },
  };
}

export const buildTime: Scenario = {
  name: 'build-time',
  title: 'Time to build',
  about:
    'The whole process, from source, with source maps. `esbuild` bundles the hand-wired app. `sinter-build` starts with no index, as on a clean checkout, and `sinter-build-again` with one. `sinter-plugin` is esbuild with the plugin, and no index.',
  sized: true,
  trials: (scale) =>
    scale.beans.slice(0, 1).map((beans) => ({
      label: counted(beans, 'beans'),
      runs: scale.runs ?? 5,
      entrants: [
        timed('sinter-build', beans, BUILD),
        timed('sinter-build-again', beans, BUILD, true),
        timed('sinter-plugin', beans, withEsbuild("require('sinter-di/plugin').sinter.esbuild()")),
        timed('esbuild', beans, withEsbuild('')),
      ],
      targets: [{ metric: 'ms', of: 'sinter-build', against: ['esbuild'], rule: 'at most', bound: 3 }],
    })),
};
