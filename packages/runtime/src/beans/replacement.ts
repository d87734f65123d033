import { SinterError } from '#api';
import {
  ambientValue,
  retainFrameStorage,
  currentFrame,
  runAndStartThenable,
  pushFrame,
  sourceOf,
  thenAlways,
  withFrames,
  type Frame,
  type Members,
} from '#contexts';
import type { LiveBean } from './live-bean.js';

interface Replacement {
  /** Undefined once its work has ended, though timers that the work started may still see the frame. */
  instance: Members | undefined;
  readonly outer: Replacement | undefined;
}

export function replacementFor(live: LiveBean): Members | undefined {
  let replacement = ambientValue(live) as Replacement | undefined;
  while (replacement && !replacement.instance) replacement = replacement.outer;
  return replacement?.instance;
}

export function withReplacement<R>(live: LiveBean, instance: unknown, work: () => R): R {
  if (!live.replaceable) {
    throw new SinterError(
      'not-replaceable',
      `${live.label} is injected without a proxy, so references to it cannot be redirected.\nAdd @Replaceable to it, or give it a normal scope such as @ApplicationScoped.`,
    );
  }
  if ((typeof instance !== 'object' && typeof instance !== 'function') || instance === null) {
    throw new SinterError(
      'invalid-argument',
      `The replacement for ${live.label} must be an object or a function.`,
    );
  }
  if (sourceOf(instance)?.label === live.label) {
    throw new SinterError(
      'invalid-argument',
      `The replacement for ${live.label} is its own proxy, which would lead to itself.\nPass unwrap(proxy) instead.`,
    );
  }
  const replacement: Replacement = {
    instance: instance as Members,
    outer: ambientValue(live) as Replacement | undefined,
  };
  const releaseStorage = retainFrameStorage();
  live.replacements++;
  if (live.normal) live.forget();
  return thenAlways(
    () =>
      withFrames(pushFrame({ kind: 'replacement', key: live, value: replacement }, currentFrame()), () =>
        runAndStartThenable(work),
      ),
    () => {
      replacement.instance = undefined;
      live.replacements--;
      releaseStorage();
    },
  );
}

export function isReplacement(frame: Frame): boolean {
  return frame.kind === 'replacement';
}
