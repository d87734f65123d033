import type { Bean } from '#model';
import type { Deployment } from '#resolution';
import { Engine } from '../engine.js';
import { RunningContainer } from '../running-container.js';
import type { Defined } from './define.js';
import type { Boot } from './state.js';

/** A container of the beans `kept`, in which nothing has been loaded or started. */
export function assemble(
  boot: Boot,
  defined: Defined,
  { resolver, wrappers }: Deployment,
  kept: readonly Bean[],
): [Engine, RunningContainer] {
  const { options, root, parent } = boot;
  const { workspace, loader, translator } = boot.sources;
  const { types, names, annotations } = workspace;
  const { definitions, synthetics, syntheticObservers, stepWrappers, extensions, contexts } = defined;
  const lazy = boot.settings['bootstrap.loading'] === 'lazy' && loader.modules?.synchronous === true;
  const isKept = kept.length < definitions.beans.length ? new Set(kept) : undefined;
  const engine = new Engine(
    {
      settings: { ...boot.settings, 'bootstrap.loading': lazy ? 'lazy' : 'eager' },
      origins: boot.origins,
      root,
      vocabulary: { types, names, annotations },
      resolver,
      loader,
      translator,
      beans: kept,
      disabled: definitions.disabled,
      observers: definitions.observers.filter(({ bean }) => isKept?.has(bean) ?? true),
      wrappers,
      synthetics,
      syntheticObservers,
      stepWrappers: isKept ? new Map([...stepWrappers].filter(([bean]) => isKept.has(bean))) : stepWrappers,
      extensions,
      contexts,
      sessionStore: options.sessionStore,
      onError: options.onError ?? warn,
      monitor: boot.inspecting ? undefined : options.probe?.monitor,
    },
    parent,
  );
  return [engine, new RunningContainer(engine, boot.bootChild)];
}

function warn(error: unknown): void {
  process.emitWarning(error instanceof Error ? error : String(error));
}
