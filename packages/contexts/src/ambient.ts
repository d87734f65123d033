// What follows a piece of work through its awaits. All containers share one AsyncLocalStorage, because on
// Node 20 each one in use slows every promise in the process.
import { AsyncLocalStorage } from 'node:async_hooks';
import { thenAlways } from './in-turn.js';

/** One entry in the list of what is current: a context, a replacement, a creation or a task. */
export interface Frame {
  readonly kind: 'context' | 'replacement' | 'creation' | 'task';
  readonly key: object;
  readonly value: unknown;
  /** The container on which the work was started. */
  readonly container?: object | undefined;
  /** The innermost task, which `close()` waits for. */
  readonly task?: object | undefined;
  /** Set in a copy that counts only for a while. */
  readonly loan?: { isOver: boolean } | undefined;
  readonly outer: Frame | undefined;
}

const storage = new AsyncLocalStorage<Frame | undefined>();
let neededForGood = false;
let loans = 0;

/** Innermost first. Bound, so that V8 takes the storage for a constant where it inlines this. */
export const currentFrame: () => Frame | undefined = storage.getStore.bind(storage);

export function ambientValue(key: object): unknown {
  return valueIn(storage.getStore(), key);
}

export function valueIn(frames: Frame | undefined, key: object): unknown {
  let frame = frames;
  while (frame !== undefined && frame.key !== key) frame = frame.outer;
  return frame?.loan?.isOver ? undefined : frame?.value;
}

export function taskIn(frames: Frame | undefined): object | undefined {
  return frames?.loan?.isOver ? undefined : frames?.task;
}

/** Whether what these frames lead to can change, and so must not be remembered. */
export function isOnLoan(frames: Frame | undefined): boolean {
  let frame = frames;
  while (frame !== undefined && frame.loan === undefined) frame = frame.outer;
  return frame !== undefined;
}

/** Runs `work` with the caller's contexts until it has settled. What it has started then goes on without them. */
export function withBorrowedContexts<R>(work: () => R): R {
  if (!storage.getStore()) return work();
  const loan = { isOver: false };
  const lend = (frame: Frame | undefined): Frame | undefined =>
    frame && { ...frame, loan, outer: lend(frame.outer) };
  const frames = lend(
    filterFrames(storage.getStore(), (frame) => frame.kind !== 'replacement' && !frame.loan?.isOver),
  );
  return thenAlways(
    () => withFrames(frames, work),
    () => (loan.isOver = true),
  );
}

/** The list less the frames that fail the test. It shares what it can with the original. */
export function filterFrames(frame: Frame | undefined, keep: (frame: Frame) => boolean): Frame | undefined {
  if (!frame) return undefined;
  const outer = filterFrames(frame.outer, keep);
  if (!keep(frame)) return outer;
  return outer === frame.outer ? frame : { ...frame, outer };
}

export function pushFrame(entry: Omit<Frame, 'outer'>, onto: Frame | undefined): Frame {
  const { kind, key, value, container } = entry;
  // Dropping the frame that this one hides keeps a job that reschedules itself from growing the list.
  return {
    kind,
    key,
    value,
    container,
    task: entry.task ?? taskIn(onto),
    loan: undefined,
    outer: onto && withoutKey(onto, key),
  };
}

function withoutKey(frames: Frame, key: object): Frame | undefined {
  return filterFrames(frames, (frame) => frame.key !== key && !frame.loan?.isOver);
}

export function withFrames<R>(frame: Frame | undefined, work: () => R): R {
  if (frame?.kind === 'context') neededForGood = true;
  else if (frame === storage.getStore()) return work();
  return storage.run(frame, work);
}

/** Marks a passing need for frames. When the last one ends, an app without contexts stops paying for them. */
export function borrowAmbient(): () => void {
  loans++;
  return () => {
    if (--loans === 0 && !neededForGood) storage.disable();
  };
}

export function isAmbientInUse(): boolean {
  return neededForGood || loans > 0;
}
