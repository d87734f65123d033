import { createUnplugin, type UnpluginOptions } from 'unplugin';
import { CODE, type PluginOptions } from '#build';
import { bundlerPlugin } from './bundler-plugin.js';
import { lowerDecorators } from './lower-decorators.js';
import { runnerPlugin } from './runner.js';
import { webpackPlugin } from './webpack-plugin.js';

export type { PluginOptions };

/** Runs once TypeScript has become JavaScript, which each bundler does at another stage. */
const decoratorsPlugin: UnpluginOptions = {
  name: 'sinter:decorators',
  vite: { transform: { filter: { id: CODE }, handler: lowerDecorators } },
  rollup: { transform: { order: 'post', filter: { id: CODE }, handler: lowerDecorators } },
  rolldown: { renderChunk: (code, { fileName }) => lowerDecorators(code, fileName) },
};

const unplugin = createUnplugin<PluginOptions | undefined, true>((options = {}, meta) => {
  const bundler = bundlerPlugin(options, meta);
  if (meta.framework === 'esbuild') return [bundler];
  const runner = meta.framework === 'vite' ? [{ name: 'sinter:runner', vite: runnerPlugin(options) }] : [];
  return [bundler, ...runner, decoratorsPlugin];
});

/** The types of the bundlers' own plugins are left out, so that these typings need none of them installed. */
export interface Plugins {
  // oxlint-disable-next-line typescript/no-explicit-any
  esbuild(options?: PluginOptions): { name: string; setup(build: any): void | Promise<void> };
  /** Also for vitest, and for a development server. */
  vite(options?: PluginOptions): { name: string }[];
  rollup(options?: PluginOptions): { name: string }[];
  rolldown(options?: PluginOptions): { name: string }[];
  webpack(options?: PluginOptions): { apply(compiler: object): void };
  rspack(options?: PluginOptions): { apply(compiler: object): void };
}

/**
 * Plans the application while it is bundled. Wiring problems fail the build, and the bundle holds only the
 * beans that a boot could keep.
 *
 * @example
 * ```ts
 * await build({ entryPoints: ['src/main.ts'], bundle: true, platform: 'node', plugins: [sinter.esbuild()] });
 * ```
 */
export const sinter: Plugins = {
  esbuild: unplugin.esbuild,
  vite: unplugin.vite,
  rollup: unplugin.rollup,
  rolldown: unplugin.rolldown,
  webpack: webpackPlugin,
  rspack: webpackPlugin,
};
