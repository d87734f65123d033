// The work that `close()` waits for. It follows async context, so that `close()` can tell which of it is its own caller.
import { CallStack, SinterError } from '#api';
import type { Activation } from './activation.js';
import {
  borrowAmbient,
  currentFrame,
  isAmbientInUse,
  pushFrame,
  taskIn,
  withFrames,
  type Frame,
} from './ambient.js';
import { Roster, type Listed } from './roster.js';

const TASK = {};

/** A request, a background job, the delivery of an event or a step of the boot. */
export class Task implements Listed<Task> {
  previous: Task | undefined;
  next: Task | undefined;
  /** True while it runs. */
  listed = false;
  readonly label: string;
  readonly owner: Tasks;
  /** The task that may be waiting for this one. */
  parent: Task | undefined;
  /** The contexts that it holds. */
  frames: Frame | undefined;
  /** It runs without a frame. */
  isLight = false;
  isCutOff = false;
  /** It has called `close()`, which therefore does not wait for it. */
  isExcused = false;

  constructor(owner: Tasks, label: string, parent: Task | undefined) {
    this.owner = owner;
    this.label = label;
    this.parent = parent;
  }

  /** Runs `work` as this task, with those frames around it. The task lasts until that has settled. */
  async run<R>(frames: Frame | undefined, work: () => R | PromiseLike<R>): Promise<R> {
    const giveBack = borrowAmbient();
    this.frames = pushFrame({ kind: 'task', key: TASK, value: this, task: this }, frames);
    try {
      return await withFrames(this.frames, async () => work());
    } finally {
      this.finish();
      giveBack();
    }
  }

  /** The same for work that is unlikely to close the container, and must not alone make an app pay for async context. */
  runLightly<R>(frames: Frame | undefined, work: () => R | PromiseLike<R>): Promise<R> {
    return this.owner.tracksAll || isAmbientInUse() ? this.run(frames, work) : runUnframed(this, work);
  }

  finish(): void {
    this.parent = this.frames = undefined;
    this.owner.remove(this);
  }
}

/** It stands in the async stack of all that the work awaits, which is then the only trace of the task. */
async function runUnframed<R>(task: Task, work: () => R | PromiseLike<R>): Promise<R> {
  task.isLight = true;
  try {
    return await work();
  } finally {
    task.finish();
  }
}

function isInsideUnframed(): boolean {
  return new CallStack(isInsideUnframed, 200).frames.some(
    ({ functionName }) => functionName === runUnframed.name,
  );
}

/** The caller's, unless that has finished. */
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
  /** Every task follows async context. */
  readonly tracksAll: boolean;
  readonly #parent: Tasks | undefined;
  readonly #running = new Roster<Task>();
  #waited = 0;
  #onIdle: (() => void) | undefined;

  constructor(tracksAll: boolean, parent?: Tasks) {
    this.tracksAll = tracksAll || parent?.tracksAll === true;
    this.#parent = parent;
  }

  /** Whether there is none that `close()` would wait for. */
  get idle(): boolean {
    return this.#waited === 0;
  }

  get refusesNew(): boolean {
    return this.closing || this.#parent?.refusesNew === true;
  }

  begin(label: string, parent?: Task): Task {
    const task = new Task(this, label, parent);
    this.#running.add(task);
    this.#waited++;
    return task;
  }

  /** Begins a context's task. While the container closes, only running work may still do that. */
  admit(label: string, caller: Task | undefined): Task {
    if (caller || !this.refusesNew || isInsideUnframed()) return this.begin(label, caller);
    throw new SinterError('container-closed', `${label} cannot begin: its container is closing.`);
  }

  remove(task: Task): void {
    this.excuse(task);
    this.#running.delete(task);
  }

  excuse(task: Task): void {
    if (task.isExcused) return;
    task.isExcused = true;
    if (--this.#waited === 0) this.#onIdle?.();
  }

  /** Stops waiting for the caller, and for the tasks that wait for that. Those of an outer container still count. */
  excuseCaller(): void {
    const unframed = currentTask() ? [] : this.#running.members().filter(({ isLight }) => isLight);
    const isAmongThem = unframed.length > 0 && isInsideUnframed();
    for (const task of isAmongThem ? unframed : []) this.#excuseWithParents(task);
    this.#excuseWithParents(currentTask());
  }

  #excuseWithParents(first: Task | undefined): void {
    for (let task = first; task; task = task.parent) if (task.owner.#isWithin(this)) task.owner.excuse(task);
  }

  /** For one waiter at a time. */
  whenIdle(): Promise<void> | undefined {
    return this.idle ? undefined : new Promise((resolve) => (this.#onIdle = resolve));
  }

  /** Gives up on those that are still running, and returns their labels. */
  cutOff(): string[] {
    const late = this.#running.members().filter((task) => !task.isExcused);
    for (const task of late) {
      task.isCutOff = true;
      this.excuse(task);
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
