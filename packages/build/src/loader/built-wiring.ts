// Hands the container of a built app its plan, and the way to its beans' modules.
import { fstatSync, openSync, readFileSync, readSync } from 'node:fs';
import { pagedSection, type Section } from '#model';
import type { BuiltHost } from './built-host.js';
import { EsModule } from './es-module.js';
import { evaluate, evaluateAtOnce } from './evaluation.js';
import { exportsOf } from './instantiate.js';
import type { ContainerManifest } from './manifest.js';
import { hasLoaderHooks } from './node-loader.js';

/** The container finds nearly every class by its mark, so a module's namespace is made only if an export is asked for. */
const NAMESPACE_ON_DEMAND: ProxyHandler<{ module: EsModule }> = {
  has: ({ module }, name) => name in module.namespace(),
  get: ({ module }, name) => module.namespace()[name],
};

/** The argument of `embedWiring`. */
export function wiringOf(host: BuiltHost, manifest: ContainerManifest, hasExternals: boolean): object {
  const { project, plans, modelFile, plansFile } = manifest;
  let descriptor: number | undefined;
  const section = (start: number, length: number): Section => {
    // The file stays open, so that a new build in the same directory cannot take a running app's plan away.
    const opened = (descriptor ??= host.readOwn(plansFile, (path) => openSync(path, 'r')));
    if (fstatSync(opened).size < start + length)
      throw new Error(
        `${host.ownFile(plansFile)} is cut short.\nCopy the built directory again, or run "sinter build" again.`,
      );
    return pagedSection(length, (bytes, from, count) => readSync(opened, bytes, from, count, start + from));
  };
  let isLazy = true;
  return {
    version: 1,
    codeCaches: () => ({ ...host.codeCaches }),
    project: {
      ...project,
      /** A boot reads this. Loader hooks reach an external package only if it is imported asynchronously. */
      get lazy() {
        return (isLazy = !(hasExternals && hasLoaderHooks()));
      },
      modules: () => ({ bytes: host.readOwn(modelFile, (path) => readFileSync(path)) }),
      plans: plans.map((plan) => ({
        ...plan,
        sections: plan.sections.map(
          ([start, length]) =>
            () =>
              section(start, length),
        ),
      })),
    },
    loaders(file: string) {
      const target = targetOf(manifest, file);
      if (target === undefined) return undefined;
      return () => {
        const module = host.open(target);
        // Hooks that come after the boot must not make the first use of a bean wait.
        if (isLazy && hasExternals) evaluateAtOnce(module);
        if (!(module instanceof EsModule)) return exportsOf(module);
        return evaluate(module)?.then(() => module.namespace()) ?? new Proxy({ module }, NAMESPACE_ON_DEMAND);
      };
    },
  };
}

function targetOf({ files, modules }: ContainerManifest, file: string): number | undefined {
  for (let low = 0, high = files.length; low < high;) {
    const middle = (low + high) >>> 1;
    if (files[middle] === file) return modules[middle];
    if (files[middle]! < file) low = middle + 1;
    else high = middle;
  }
  return undefined;
}
