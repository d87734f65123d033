import { Shutdown, SinterError } from '#api';
import { currentFrame, currentTask, inTurn, type FailureSink, type Step } from '#contexts';
import { Annotations, groupBy, Types } from '#model';
import type { Engine } from '../engine.js';
import { inTime } from './in-time.js';

/** Takes a container down, whether it ran or its start failed. No failure stops the rest, nor does a step that hangs. */
export function stop(engine: Engine, report: FailureSink): Promise<void> {
  // As a task, so that observers and destructors can still begin contexts.
  const task = engine.tasks.begin('close()', currentTask());
  engine.tasks.stopWaitingFor(task);
  const onFailure = withPatience(report, engine.settings['shutdown.timeout']);
  return task.runWithOptionalFrame(currentFrame(), () =>
    inTurn([...draining(engine, onFailure), ...destruction(engine, onFailure)], onFailure),
  );
}

function withPatience(report: FailureSink, timeout: number): FailureSink {
  const limit = async (work: PromiseLike<unknown>, what: string): Promise<void> => {
    if (await inTime(work, timeout)) return;
    report(
      new SinterError(
        'shutdown-timeout',
        `${what} did not finish within ${timeout} ms.\nMake it end sooner, or raise shutdown.timeout.`,
      ),
    );
  };
  return Object.assign((error: unknown) => report(error), { limit });
}

/** The waits share one deadline. */
function draining(engine: Engine, onFailure: FailureSink): Step[] {
  const { tasks, events } = engine;
  const timeout = engine.settings['shutdown.timeout'];
  const deadline = performance.now() + timeout;
  const left = (): number => deadline - performance.now();
  const closeChildren = (): unknown =>
    inTurn(
      [...engine.children].reverse().map((child) => () => child.container.close()),
      onFailure,
    );
  const announceShutdown = (): unknown => {
    const shutdown = new Shutdown();
    const event = { type: { id: Types.Shutdown }, qualifiers: [] };
    const observers = engine.started ? events.ownObservers(event) : [];
    const steps = observers.map(
      (each) => () =>
        onFailure.limit!(
          each.notifyAsync(shutdown, event),
          `The observer ${each.live.label}.${each.observer.call.name}`,
        ),
    );
    return inTurn(steps, onFailure);
  };
  const drain = async (): Promise<void> => {
    // Work that ends may start more.
    while (!tasks.idle || engine.hasUnfinished) {
      const waiting = tasks.whenIdle() ?? engine.drained(left());
      if (!(await inTime(waiting, left())) && !tasks.idle) engine.onError(lateWork(tasks.cutOff(), timeout));
    }
  };
  return [
    () =>
      engine.boot?.task.isExemptFromWaiting === false &&
      inTime(Promise.race([engine.boot.done, tasks.whenIdle()]), left()),
    // A running request may be using a child.
    () => tasks.idle && closeChildren(),
    announceShutdown,
    () => engine.closingSteps?.afterShutdown(),
    drain,
    closeChildren,
  ];
}

function destruction(engine: Engine, onFailure: FailureSink): Step[] {
  const announce = engine.scopes.announcer(Annotations.ApplicationScoped, engine);
  return [
    () => engine.closingSteps?.beforeDestruction(onFailure),
    () => engine.started && announce('BeforeDestroyed', undefined),
    () => engine.scopes.endAll(onFailure),
    () => engine.lifetime.endOwned(onFailure),
    () => engine.drained(),
    () => engine.shared.destroy(onFailure),
    () => engine.lifetime.endOwned(onFailure),
    () => engine.started && announce('Destroyed', undefined),
    () => inTime(engine.tasks.whenIdle(), engine.settings['shutdown.timeout']),
    () => engine.drained(),
    () => (engine.closed = true),
    () => engine.epilogue.end(onFailure),
  ];
}

function lateWork(labels: readonly string[], timeout: number): SinterError {
  const lines = [...groupBy(labels, (label) => label)]
    .slice(0, 10)
    .map(([label, all]) => `  ${label}${all.length > 1 ? ` (${all.length})` : ''}`);
  return new SinterError(
    'shutdown-timeout',
    `This work was still running ${timeout} ms after close(), and was cut off:\n${lines.join('\n')}\nEnd it in an observer of Shutdown, or raise shutdown.timeout.`,
  );
}
