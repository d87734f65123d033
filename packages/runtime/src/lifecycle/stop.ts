import { Shutdown } from '#api';
import { inTurn, type FailureSink } from '#contexts';
import { Annotations, Types } from '#model';
import type { Engine } from '../engine.js';

/** Takes a container down, whether it ran or its start failed. No failure stops the rest. */
export async function stop(engine: Engine, onFailure: FailureSink): Promise<void> {
  const { events, scopes, started } = engine;
  const announce = scopes.announcer(Annotations.ApplicationScoped, engine);
  const shutdown = new Shutdown();
  const observers = started ? events.ownObservers({ type: { id: Types.Shutdown }, qualifiers: [] }) : [];
  await inTurn(
    [
      ...[...engine.children].reverse().map((child) => () => child.container.close()),
      ...observers.map((observer) => () => observer.notifyAsync(shutdown)),
      () => engine.drained(),
      () => started && announce('BeforeDestroyed', undefined),
      () => scopes.endAll(onFailure),
      () => engine.lifetime.endOwned(onFailure),
      () => engine.drained(),
      () => engine.shared.destroy(onFailure),
      () => engine.lifetime.endOwned(onFailure),
      () => started && announce('Destroyed', undefined),
      () => engine.drained(),
      () => (engine.closed = true),
      () => engine.epilogue.end(onFailure),
    ],
    onFailure,
  );
}
