// A linked list of frames follows each piece of work through its awaits, and says which contexts and which task are
// current. All containers share one AsyncLocalStorage for the list, because on Node 20 each one in use slows every
// promise in the process.
import { AsyncLocalStorage } from 'node:async_hooks';
import { thenAlways } from './in-turn.js';

/** One entry in the list of what is current: a context, a replacement, a creation or a task. */
export interface Frame {
  readonly kind: 'context' | 'replacement' | 'creation' | 'task';
  readonly key: object;
  readonly value: unknown;
  /** The container on which the work was started. */
  readonly container?: object | undefined;
  /** This is the innermost task around the work, which `close()` waits for. */
  readonly task?: object | undefined;
  /** `withBorrowedContexts` sets this on its copies of frames. Once the loan is over, lookups ignore those copies. */
  readonly loan?: { isOver: boolean } | undefined;
  readonly outer: Frame | undefined;
}

const storage = new AsyncLocalStorage<Frame | undefined>();
/** Once the app has entered a context, the storage is never disabled again. */
let isNeededPermanently = false;
let temporaryUsers = 0;

/**
 * Returns the caller's innermost frame. The function is bound so that V8 takes the storage for a constant where it
 * inlines a call.
 */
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

/**
 * Whether any of the frames is borrowed. An instance that was found through such frames must not be cached, because the
 * loan will end.
 */
export function isOnLoan(frames: Frame | undefined): boolean {
  let frame = frames;
  while (frame !== undefined && frame.loan === undefined) frame = frame.outer;
  return frame !== undefined;
}

/**
 * Lends the caller's contexts to `work` until its result has settled. A timer or a promise that `work` has started then
 * goes on without them.
 */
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

/**
 * Returns the list without the frames that fail the test. The result shares the longest tail that it can with the
 * original.
 */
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
  if (frame?.kind === 'context') isNeededPermanently = true;
  else if (frame === storage.getStore()) return work();
  return storage.run(frame, work);
}

/**
 * Keeps the AsyncLocalStorage enabled until the returned function is called. When the last such user has left, the
 * storage is disabled again, unless the app has ever entered a context.
 */
export function retainFrameStorage(): () => void {
  temporaryUsers++;
  return () => {
    if (--temporaryUsers === 0 && !isNeededPermanently) storage.disable();
  };
}

export function isFrameStorageInUse(): boolean {
  return isNeededPermanently || temporaryUsers > 0;
}
