import { SinterError, type HeldContexts } from '#api';
import type { Activation } from './activation.js';
import { currentFrame, filterFrames, withFrames } from './ambient.js';
import { collectingFailures } from './failures.js';
import { inTurn } from './in-turn.js';

/** Takes hold of every context that is current. */
export function holdContexts(): HeldContexts {
  let frames = filterFrames(currentFrame(), ({ kind, loan }) => kind !== 'creation' && !loan);
  let held: Activation[] | undefined = [];
  for (let frame = frames; frame; frame = frame.outer) {
    if (frame.kind === 'context' && (frame.value as Activation).retain())
      held.push(frame.value as Activation);
  }
  const release = (): Promise<void> => {
    const activations = held ?? [];
    held = frames = undefined;
    return collectingFailures((onFailure) =>
      inTurn(
        activations.map((each) => () => each.release(onFailure)),
        onFailure,
      ),
    );
  };
  return {
    run(work) {
      if (held) return withFrames(frames, work);
      throw new SinterError(
        'context-not-active',
        'These contexts have been released.\nCall release() after the last run().',
      );
    },
    release,
    [Symbol.asyncDispose]: release,
  };
}
