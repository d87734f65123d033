import { resolve } from 'node:path';
import type { UnpluginContextMeta, UnpluginOptions } from 'unplugin';
import { SinterError } from '#api';
import { Bundle } from './bundle.js';
import type { PluginOptions } from './options.js';
import { entryPaths, readProject } from './project.js';

export const CODE = /\.[cm]?[jt]sx?$/;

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
    bundle = await Bundle.plan(directory, entries, hoists, options);
  }

  const rollupHooks = {
    async buildStart(this: { meta: object; addWatchFile(path: string): void }, { input, cwd }: Input) {
      hoists = !('rolldownVersion' in this.meta);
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
      filter: { id: /[\\/]dist[\\/]sinter-di\.js$/ },
      handler: (id) => bundle?.replacement(id),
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
        const { absWorkingDir, entryPoints } = build.initialOptions;
        directory = absWorkingDir ?? directory;
        build.onStart(() => plan(entryPoints).then(() => undefined, asMessages));
        build.onLoad({ filter: /[\\/]boot[\\/]dist[\\/]index\.js$/ }, () => ({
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
      // A server's build leaves packages out by default, but the plan goes inside Sinter, and marks inside archives.
      async config({ root = '.' }) {
        const { discovery } = (await readProject(resolve(root), options)) ?? {};
        const archives = discovery?.modules.flatMap(
          ({ file }) => discovery.layout.archiveOf?.(file)?.name ?? [],
        );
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
