import { SinterError } from '#api';
import {
  ambientValue,
  retainFrameStorage,
  currentFrame,
  isFrameStorageInUse,
  pushFrame,
  withFrames,
} from './ambient.js';
import type { Contextual } from './contextual.js';
import type { FailureSink } from './in-turn.js';
import { Lifetime } from './lifetime.js';

export interface CellKeeper {
  /** Throws if the cell's context takes no new instance of its bean. */
  admit(cell: Cell): void;
  /** The cell calls this when an async creation begins, and when any creation has succeeded. */
  recordCreation(cell: Cell): void;
}

const CREATION_KEY = {};
/** The synchronous creations on the call stack. */
const creating: Cell[] = [];

export function creationsUnderWay(): readonly Cell[] {
  return creating;
}

/** A cell holds one bean's instance in one context. No caller sees the instance before it is finished. */
export class Cell {
  readonly bean: Contextual;
  /**
   * The instance is undefined until it is ready. Only a dependent bean may have undefined as its value, and such a bean
   * has no cell.
   */
  instance: unknown;
  /** While an async creation is under way, all who ask for the instance wait for this promise. */
  pending: Promise<void> | undefined;
  /**
   * The keeper writes these two fields. `order` tells when the cell was last filled, compared with the keeper's other
   * cells.
   */
  order = 0;
  isGoneWithContext = false;
  readonly #keeper: CellKeeper;
  #lifetime: Lifetime | undefined;
  #waitsFor: Set<Cell> | undefined;

  constructor(bean: Contextual, keeper: CellKeeper) {
    this.bean = bean;
    this.#keeper = keeper;
  }

  get(): unknown {
    return this.instance ?? this.#create();
  }

  async ready(): Promise<void> {
    if (this.instance !== undefined) return;
    const waiter = ambientValue(CREATION_KEY) as Cell | undefined;
    if (waiter && waiter.#waitsFor) {
      const loop = this.#pathTo(waiter, new Set());
      if (loop) throw circularCreation([waiter, ...loop], 'wait for');
      waiter.#waitsFor.add(this);
    }
    await (this.pending ?? this.#createAsync());
  }

  /** Destroys the instance, which stays reachable until that is done. The next use makes a new one. */
  destroy(onFailure: FailureSink): Promise<void> | undefined {
    const lifetime = this.#lifetime;
    if (!lifetime) return undefined;
    const ending = lifetime.end(onFailure);
    if (ending) return ending.finally(() => this.#empty(lifetime));
    this.#empty(lifetime);
    return undefined;
  }

  isIdle(): boolean {
    return !this.pending && (this.#lifetime?.isIdle() ?? true);
  }

  protected newLifetime(): Lifetime {
    return new Lifetime();
  }

  #empty(lifetime: Lifetime): void {
    if (this.#lifetime !== lifetime) return;
    this.instance = this.#lifetime = undefined;
    this.bean.forget();
  }

  #create(): unknown {
    const start = creating.length > 0 ? creating.lastIndexOf(this) : -1;
    if (start >= 0) throw circularCreation([...creating.slice(start), this], 'use');
    if (this.pending) throw this.bean.notReady();
    this.#keeper.admit(this);
    const lifetime = this.newLifetime();
    creating.push(this);
    try {
      this.bean.create(lifetime);
    } finally {
      creating.pop();
    }
    this.#fill(lifetime);
    return this.instance;
  }

  #createAsync(): Promise<void> {
    this.#keeper.admit(this);
    const lifetime = this.newLifetime();
    // Only a frame can tell, after an await, which creation a call comes from.
    const releaseStorage = isFrameStorageInUse() || this.bean.isInCycle() ? retainFrameStorage() : undefined;
    const frame = releaseStorage
      ? pushFrame({ kind: 'creation', key: CREATION_KEY, value: this }, currentFrame())
      : currentFrame();
    this.#waitsFor = new Set();
    this.#keeper.recordCreation(this);
    // The bean's code starts in a later microtask, when `pending` is set.
    return (this.pending = Promise.resolve()
      .then(() => withFrames(frame, () => this.bean.createAsync(lifetime)))
      .then(() => this.#fill(lifetime))
      .finally(() => {
        this.pending = this.#waitsFor = undefined;
        releaseStorage?.();
      }));
  }

  #fill(lifetime: Lifetime): void {
    this.#lifetime = lifetime;
    this.instance = lifetime.instance;
    this.#keeper.recordCreation(this);
  }

  #pathTo(goal: Cell, seen: Set<Cell>): Cell[] | undefined {
    if (this === goal) return [this];
    if (seen.has(this)) return undefined;
    seen.add(this);
    for (const next of this.#waitsFor ?? []) {
      const path = next.#pathTo(goal, seen);
      if (path) return [this, ...path];
    }
    return undefined;
  }
}

function circularCreation(loop: readonly Cell[], verb: string): SinterError {
  return new SinterError(
    'circular-dependency',
    `These beans ${verb} each other while they are being created: ${loop.map(({ bean }) => bean.label).join(' -> ')}.\n` +
      'Move one of the calls out of the constructor, producer or @PostConstruct, such as to a Startup observer.',
  );
}
