// Under vitest or a development server nothing is planned ahead. The container reads the project as
// usual, and has Vite load the beans' modules.
import { existsSync } from 'node:fs';
import { normalize, sep } from 'node:path';
import type { Plugin, ViteDevServer } from 'vite';
import { findProjectRoot } from '#discovery';
import { CONFIG_FILE, startOf } from '#boot';
import {
  CODE,
  TEST,
  TYPESCRIPT,
  readProject,
  SINTER_PACKAGES,
  writeMarks,
  type PluginOptions,
  type Project,
} from '#build';
import { mayBoot } from './bundle.js';

const RUNNER = 'virtual:sinter-di/runner';
const MARKS = 'sinter-di/plugin/marks';

interface VitestContext {
  readonly vitest: { readonly vite: ViteDevServer };
}

export function runnerPlugin(
  options: PluginOptions,
): Plugin & { configureVitest(context: VitestContext): void } {
  const booting = new Set<string>();
  let root = '';
  let isVitest = false;
  let project: Promise<Project | undefined> | undefined;

  /** No import leads from a test to the beans that a container finds, so a change counts as one to what boots. */
  function watch({ watcher }: ViteDevServer): void {
    watcher.add(root);
    watcher.on('all', (_, path) => {
      const isSetUp = path.endsWith(CONFIG_FILE) || /tsconfig[^/\\]*\.json$/.test(path);
      if (!isSetUp && (!TYPESCRIPT.test(path) || TEST.test(path))) return;
      project = undefined;
      for (const file of booting) if (file !== path && existsSync(file)) watcher.emit('change', file);
    });
  }

  return {
    name: 'sinter:runner',
    apply: 'serve',
    enforce: 'pre',
    applyToEnvironment: ({ config }) => config.consumer === 'server' || isVitest,
    // Also where it is linked rather than installed, Sinter is Node's to load.
    config: () => ({
      ssr: { external: ['sinter-di'] },
      test: { server: { deps: { external: [new RegExp(`^${escape(SINTER_PACKAGES)}/[^/]+/dist/`)] } } },
    }),
    configResolved(config) {
      root = findProjectRoot(startOf(options.root ?? config.root));
      isVitest = config.plugins.some(({ name }) => name.startsWith('vitest'));
    },
    configureServer(server) {
      if (!isVitest) watch(server);
    },
    // Of a workspace's servers, only the first one watches.
    configureVitest: ({ vitest }) => watch(vitest.vite),
    resolveId: (id) => (id === RUNNER ? `\0${RUNNER}` : undefined),
    load: (id) =>
      id === `\0${RUNNER}`
        ? `import { setRunner } from '${MARKS}';\nexport { mark } from '${MARKS}';\n` +
          `setRunner({ root: ${JSON.stringify(root)}, importModule: (url) => import(/* @vite-ignore */ url) });`
        : undefined,
    async transform(code, id) {
      const path = normalize(id);
      if (!CODE.test(path) || id.startsWith('\0') || path.startsWith(SINTER_PACKAGES + sep)) return undefined;
      const boots = mayBoot(code);
      if (boots) booting.add(path);
      // Vitest's call stacks name the files, but a development server's do not.
      const module = isVitest ? undefined : (await (project ??= readProject(root, options)))?.moduleAt(path);
      return boots || module
        ? writeMarks(code, path, { module, marks: RUNNER, imports: boots ? [RUNNER] : [] })
        : undefined;
    },
  };
}

function escape(path: string): string {
  return path.replaceAll(sep, '/').replace(/[$()*+.?[\\\]^{|}]/g, '\\$&');
}
