import { resolve } from 'node:path';
import type { UnpluginContextMeta, UnpluginOptions } from 'unplugin';
import { requireVersion, SinterError } from '#api';
import { CODE, readProject, requireEsbuild, type PluginOptions } from '#build';
import { Bundle } from './bundle.js';
import { entryPaths } from './entry-paths.js';

const SLOT_NAME = /[\\/]wiring-slot\.js$/;

interface Input {
  readonly input?: unknown;
  readonly cwd?: string;
}

/** Plans when a build starts, embeds the plan, and marks the project's modules. */
export function bundlerPlugin(options: PluginOptions, { framework }: UnpluginContextMeta): UnpluginOptions {
  let directory = process.cwd();
  let hoists = framework === 'rollup';
  let entries: string[] = [];
  let bundle: Bundle | undefined;

  async function plan(input: unknown): Promise<void> {
    bundle = undefined;
    entries = entryPaths(input, directory);
    bundle = await Bundle.plan(
      directory,
      entries,
      { hoists, externalizes: framework === 'esbuild' },
      options,
    );
  }

  const rollupHooks = {
    async buildStart(
      this: { meta: { rollupVersion?: string }; addWatchFile(path: string): void },
      { input, cwd }: Input,
    ) {
      hoists = !('rolldownVersion' in this.meta);
      if (hoists) requireVersion('sinter-di/plugin', 'Rollup', this.meta.rollupVersion, '3.0.0');
      if (framework === 'rolldown' && cwd !== undefined) directory = resolve(cwd);
      await plan(input);
      const { files, directories } = bundle!.inputs;
      for (const path of [...files, ...directories]) this.addWatchFile(path);
    },
    buildEnd(error?: Error): void {
      if (!error) bundle?.checkEmbedded();
    },
    // Each bean's module would otherwise become a chunk of its own.
    outputOptions<Output extends object>(output: Output): Output | undefined {
      const splits = [
        'codeSplitting',
        'inlineDynamicImports',
        'manualChunks',
        'advancedChunks',
        'preserveModules',
      ];
      const isChosen = splits.some((key) => Reflect.get(output, key));
      return hoists || entries.length > 1 || isChosen ? undefined : { ...output, codeSplitting: false };
    },
  };

  return {
    name: 'sinter',
    enforce: 'pre',
    load: {
      filter: { id: SLOT_NAME },
      handler: (id) => bundle?.wiringFor(id),
    },
    transform: {
      filter: { id: CODE },
      handler(code, id) {
        const marked = bundle?.transform(code, id);
        return marked && { ...marked, moduleSideEffects: true };
      },
    },
    esbuild: {
      onLoadFilter: CODE,
      config(initial) {
        // At esbuild's default target they are left as they are, and Node cannot run them.
        initial.supported = { decorators: false, ...initial.supported };
      },
      setup(build) {
        requireEsbuild(build.esbuild);
        const { absWorkingDir, entryPoints } = build.initialOptions;
        directory = absWorkingDir ?? directory;
        build.onStart(() => plan(entryPoints).then(() => undefined, asMessages));
        build.onLoad({ filter: /[\\/]api[\\/]dist[\\/]marks\.js$/ }, () => ({
          watchFiles: bundle?.inputs.files,
          watchDirs: bundle?.inputs.directories,
        }));
        build.onEnd(({ errors }) => {
          if (errors.length === 0) bundle?.checkEmbedded();
        });
      },
    },
    rollup: rollupHooks,
    rolldown: rollupHooks,
    vite: {
      ...rollupHooks,
      apply: 'build',
      applyToEnvironment: ({ config }) => config.consumer === 'server' || Boolean(config.build.lib),
      // A server's build leaves packages out by default, but marks go inside archives, and Sinter is bundled with them.
      async config({ root = '.' }) {
        const { image } = (await readProject(resolve(root), options)) ?? {};
        const archives = image?.modules.flatMap(({ file }) => image.layout.archiveOf?.(file)?.name ?? []);
        return { ssr: { noExternal: ['sinter-di', 'reflect-metadata', ...new Set(archives)] } };
      },
      configResolved(config) {
        directory = config.root;
      },
    },
  };
}

/** Given an exception, esbuild would point at the plugin's code rather than show only the report. */
function asMessages(error: unknown): { errors: { text: string; detail: unknown }[] } {
  if (!(error instanceof SinterError)) throw error;
  return { errors: [{ text: error.message, detail: error }] };
}
