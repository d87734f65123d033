import { Engine, type Wiring } from '../engine.js';
import { RunningContainer } from '../running-container.js';
import type { Knowledge } from './sources.js';
import type { Boot } from './state.js';

/** A container in which nothing has been loaded or started. */
export function assemble(boot: Boot<Knowledge>, wiring: Wiring): [Engine, RunningContainer] {
  const { options, root, parent } = boot;
  const { workspace, loader, translator } = boot.sources;
  const { types, names, annotations } = workspace;
  const lazy = boot.settings['bootstrap.loading'] === 'lazy' && loader.modules?.synchronous === true;
  const engine = new Engine(
    {
      ...wiring,
      settings: { ...boot.settings, 'bootstrap.loading': lazy ? 'lazy' : 'eager' },
      origins: boot.origins,
      root,
      vocabulary: { types, names, annotations },
      loader,
      translator,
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
