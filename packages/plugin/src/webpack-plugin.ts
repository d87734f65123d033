// For webpack and rspack. Their TypeScript loaders check the types of what they are given, so the marks are written
// after them, which the plugin for the other bundlers cannot do.
import { join } from 'node:path';
import { requireVersion, SinterError } from '#api';
import { CODE, SINTER_PACKAGES, type PluginOptions } from '#build';
import { Bundle } from './bundle.js';
import { entryPaths } from './entry-paths.js';
import type { LoaderOptions } from './webpack-loader.js';

interface Hook<Argument> {
  tap(name: string, run: (argument: Argument) => void): void;
  tapPromise(name: string, run: (argument: Argument) => Promise<void>): void;
}

interface Compilation {
  readonly errors: Error[];
  readonly fileDependencies: { add(path: string): void };
  readonly contextDependencies: { add(path: string): void };
}

/** What the plugin uses of either bundler. */
interface Compiler {
  readonly context: string;
  readonly webpack?: { readonly version?: string };
  readonly options: { entry: unknown; readonly module: { readonly rules: unknown[] } };
  readonly hooks: Record<'afterPlugins' | 'beforeCompile', Hook<unknown>> &
    Record<'thisCompilation', Hook<Compilation>>;
}

const NAME = 'sinter';
const LOADER = join(SINTER_PACKAGES, 'plugin/dist/webpack-loader.js');

export function webpackPlugin(options: PluginOptions = {}): { apply(compiler: object): void } {
  return { apply: (compiler) => apply(compiler as Compiler, options) };
}

function apply(compiler: Compiler, options: PluginOptions): void {
  requireVersion('sinter-di/plugin', 'webpack', compiler.webpack?.version, '5.1.0');
  const { hooks } = compiler;
  let bundle: Bundle | undefined;
  let inputs: Bundle['inputs'] | undefined;
  let failure: SinterError | undefined;
  const shared: LoaderOptions = { bundle: () => bundle };

  // Another plugin may set the rules and the entries, as that of nx does.
  hooks.afterPlugins.tap(NAME, () => {
    compiler.options.module.rules.push({
      test: CODE,
      enforce: 'post',
      use: [{ loader: LOADER, options: shared }],
    });
  });
  hooks.beforeCompile.tapPromise(NAME, async () => {
    const { entry } = compiler.options;
    const entries = entryPaths(
      typeof entry === 'function' ? await (entry as () => unknown)() : entry,
      compiler.context,
    );
    try {
      bundle = await Bundle.plan(compiler.context, entries, { compiled: true, externalizes: true }, options);
      [inputs, failure] = [bundle.inputs, undefined];
    } catch (error) {
      // An exception would end a watch, which should wait for the fix.
      if (!(error instanceof SinterError)) throw error;
      [bundle, failure] = [undefined, error];
      inputs = (await Bundle.inputsOf(compiler.context, entries, options)) ?? inputs;
    }
  });
  hooks.thisCompilation.tap(NAME, (compilation) => {
    if (failure) compilation.errors.push(Object.assign(failure, { hideStack: true, stack: '' }));
    for (const path of inputs?.files ?? []) compilation.fileDependencies.add(path);
    for (const path of inputs?.directories ?? []) compilation.contextDependencies.add(path);
  });
}
