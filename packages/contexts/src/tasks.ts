// A task is a piece of work that `container.close()` waits for. A task may itself call `close()`, which would then wait
// forever. So each task puts a frame into the async context (see `ambient.ts`), by which `close()` recognizes its
// caller.
import { CallStack, SinterError } from '#api';
import type { Activation } from './activation.js';
import {
  retainFrameStorage,
  currentFrame,
  isFrameStorageInUse,
  pushFrame,
  taskIn,
  withFrames,
  type Frame,
} from './ambient.js';
import { Roster, type Listed } from './roster.js';

const TASK_KEY = {};

/** A request, a background job, the delivery of an event or a step of the boot. */
export class Task implements Listed<Task> {
  previous: Task | undefined;
  next: Task | undefined;
  /** The roster of running tasks keeps this true until the task has finished. */
  listed = false;
  readonly label: string;
  readonly owner: Tasks;
  /** The parent is the task that started this one, and may be waiting for it. */
  parent: Task | undefined;
  /** The task runs inside these frames. Cutting the task off abandons the requests among them. */
  frames: Frame | undefined;
  /**
   * A frameless task has put nothing into the async context. Only the async stack trace shows that code runs inside it.
   */
  isFrameless = false;
  /** A task is cut off when it is still running at the end of `shutdown.timeout`. */
  isCutOff = false;
  /**
   * `close()` does not wait for an exempt task: one that has finished, has been cut off, or is itself waiting for
   * `close()`.
   */
  isExemptFromWaiting = false;

  constructor(owner: Tasks, label: string, parent: Task | undefined) {
    this.owner = owner;
    this.label = label;
    this.parent = parent;
  }

  /** Runs `work` as this task, inside `frames`. The task finishes when the result of `work` has settled. */
  async run<R>(frames: Frame | undefined, work: () => R | PromiseLike<R>): Promise<R> {
    const releaseStorage = retainFrameStorage();
    this.frames = pushFrame({ kind: 'task', key: TASK_KEY, value: this, task: this }, frames);
    try {
      return await withFrames(this.frames, async () => work());
    } finally {
      this.finish();
      releaseStorage();
    }
  }

  /**
   * Does what `run` does, but without a frame if the app has no other need for async context, which slows every
   * promise. This suits work that seldom closes the container, since `close()` must then read the stack to recognize
   * its caller.
   */
  runWithOptionalFrame<R>(frames: Frame | undefined, work: () => R | PromiseLike<R>): Promise<R> {
    return this.owner.alwaysUsesFrames || isFrameStorageInUse()
      ? this.run(frames, work)
      : runFrameless(this, work);
  }

  finish(): void {
    this.parent = this.frames = undefined;
    this.owner.remove(this);
  }
}

/**
 * This function's name appears in the async stack trace of all that `work` awaits, where `isInsideFramelessTask` finds
 * it.
 */
async function runFrameless<R>(task: Task, work: () => R | PromiseLike<R>): Promise<R> {
  task.isFrameless = true;
  try {
    return await work();
  } finally {
    task.finish();
  }
}

function isInsideFramelessTask(): boolean {
  return new CallStack(isInsideFramelessTask, 200).frames.some(
    ({ functionName }) => functionName === runFrameless.name,
  );
}

/** Returns the task in which the caller runs, unless that task has finished. */
export function currentTask(): Task | undefined {
  const task = taskIn(currentFrame()) as Task | undefined;
  return task?.listed ? task : undefined;
}

export function cutOffError(what: string): SinterError {
  return new SinterError(
    'container-closed',
    `${what} was cut off, because its container has closed.\nRaise shutdown.timeout, or end the work in an observer of Shutdown.`,
  );
}

/** The running tasks of one container. */
export class Tasks {
  closing = false;
  /**
   * If this is true, no task runs frameless. That is so where a bean injects the container, and could therefore close
   * it.
   */
  readonly alwaysUsesFrames: boolean;
  readonly #parent: Tasks | undefined;
  readonly #running = new Roster<Task>();
  #awaitedCount = 0;
  #onIdle: (() => void) | undefined;

  constructor(alwaysUsesFrames: boolean, parent?: Tasks) {
    this.alwaysUsesFrames = alwaysUsesFrames || parent?.alwaysUsesFrames === true;
    this.#parent = parent;
  }

  /** Whether `close()` has no task left to wait for. */
  get idle(): boolean {
    return this.#awaitedCount === 0;
  }

  get refusesNew(): boolean {
    return this.closing || this.#parent?.refusesNew === true;
  }

  begin(label: string, parent?: Task): Task {
    const task = new Task(this, label, parent);
    this.#running.add(task);
    this.#awaitedCount++;
    return task;
  }

  /** Begins the task of a new context. While the container closes, only code inside a running task may begin one. */
  admit(label: string, caller: Task | undefined): Task {
    if (caller || !this.refusesNew || isInsideFramelessTask()) return this.begin(label, caller);
    throw new SinterError('container-closed', `${label} cannot begin: its container is closing.`);
  }

  remove(task: Task): void {
    this.stopWaitingFor(task);
    this.#running.delete(task);
  }

  stopWaitingFor(task: Task): void {
    if (task.isExemptFromWaiting) return;
    task.isExemptFromWaiting = true;
    if (--this.#awaitedCount === 0) this.#onIdle?.();
  }

  /**
   * Stops waiting for the task that has called `close()`, and for its ancestors, which may be waiting for it. The tasks
   * of a parent container are left alone. The stack does not tell one frameless task from another, so if the caller is
   * in any of them, none of them is waited for.
   */
  stopWaitingForCaller(): void {
    const frameless = currentTask() ? [] : this.#running.members().filter(({ isFrameless }) => isFrameless);
    const isAmongThem = frameless.length > 0 && isInsideFramelessTask();
    for (const task of isAmongThem ? frameless : []) this.#stopWaitingForAncestry(task);
    this.#stopWaitingForAncestry(currentTask());
  }

  #stopWaitingForAncestry(first: Task | undefined): void {
    for (let task = first; task; task = task.parent)
      if (task.owner.#isWithin(this)) task.owner.stopWaitingFor(task);
  }

  /** Resolves when no task is left to wait for. A second call replaces the first, whose promise then never resolves. */
  whenIdle(): Promise<void> | undefined {
    return this.idle ? undefined : new Promise((resolve) => (this.#onIdle = resolve));
  }

  /** Gives up on the tasks that `close()` is still waiting for, and returns their labels. */
  cutOff(): string[] {
    const late = this.#running.members().filter((task) => !task.isExemptFromWaiting);
    for (const task of late) {
      task.isCutOff = true;
      this.stopWaitingFor(task);
      for (let frame = task.frames; frame; frame = frame.outer)
        if (frame.kind === 'context')
          (frame.value as Activation).attachment?.abandon(cutOffError(task.label));
    }
    return late.map(({ label }) => label);
  }

  #isWithin(other: Tasks): boolean {
    return this === other || (this.#parent !== undefined && this.#parent.#isWithin(other));
  }
}
