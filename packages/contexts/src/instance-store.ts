import { SinterError, type ContextStore } from '#api';
import { Cell, type CellKeeper } from './cell.js';
import type { Contextual, Restore } from './contextual.js';
import { inTurn, type FailureSink, type Step } from './in-turn.js';
import { collectingFailures } from './failures.js';

/** The bean instances of one context: one request's, one tenant's, or the application's. */
export class InstanceStore implements CellKeeper, ContextStore {
  /** What the context belongs to, such as a tenant's key. */
  readonly key: unknown;
  readonly #cells = new Map<Contextual, Cell>();
  /** Those with an instance or a creation under way, in the order in which they finished. */
  readonly #filled = new Set<Cell>();
  #destroyed: Set<Cell> | undefined;
  #destruction: Promise<void> | undefined;
  #active = true;

  constructor(key?: unknown) {
    this.key = key;
  }

  /** True until all its instances have been destroyed. */
  get active(): boolean {
    return this.#active;
  }

  cellOf(bean: Contextual): Cell {
    let cell = this.#cells.get(bean);
    if (!cell) this.#cells.set(bean, (cell = this.newCell(bean)));
    return cell;
  }

  protected newCell(bean: Contextual): Cell {
    return new Cell(bean, this);
  }

  /** The bean's instance, if it has one here. */
  peek(bean: Contextual): unknown {
    return this.#cells.get(bean)?.instance;
  }

  /** Whether the bean has an instance here, or can still get one. */
  serves(bean: Contextual): boolean {
    return this.#active && !this.#destroyed?.has(this.cellOf(bean));
  }

  admit({ bean }: Cell): void {
    if (this.serves(bean)) return;
    throw new SinterError(
      'context-not-active',
      `${bean.label} has been destroyed with its context.\n` +
        'In a cycle of beans one must go first: do shared cleanup in a Shutdown or @BeforeDestroyed observer.',
    );
  }

  /** A store whose state comes from elsewhere overrides this. */
  restorerOf(_bean: Contextual): Restore | undefined {
    return undefined;
  }

  /** The beans that have an instance here, each with it. */
  instances(): [Contextual, unknown][] {
    return [...this.#filled]
      .filter(({ instance }) => instance !== undefined)
      .map(({ bean, instance }) => [bean, instance]);
  }

  close(): Promise<void> {
    return collectingFailures((onFailure) => this.destroy(onFailure));
  }

  enlist(cell: Cell): void {
    this.#filled.delete(cell);
    this.#filled.add(cell);
  }

  /** Destroys consumers before what they use. A second call joins the first. `livesOn` is as for a cell. */
  destroy(onFailure: FailureSink, livesOn = false): Promise<void> | undefined {
    if (this.#destroyed) return this.#destruction;
    // Many requests use no bean at all.
    if (this.#filled.size === 0) return this.#deactivate();
    this.#destroyed = new Set();
    return (this.#destruction = inTurn(this.#steps(onFailure, this.#destroyed, livesOn), onFailure));
  }

  *#steps(onFailure: FailureSink, destroyed: Set<Cell>, livesOn: boolean): Generator<Step> {
    const filled = this.#filled;
    while (filled.size > 0) {
      const pending = [...filled].flatMap((cell) => cell.pending ?? []);
      if (pending.length > 0) {
        yield () => Promise.allSettled(pending);
        continue;
      }
      const queue =
        filled.size === 1 ? [...filled] : [...filled].sort((a, b) => a.bean.rank() - b.bean.rank());
      // A destructor may use a bean for the first time, which then has to find its place in the order.
      while (queue.length > 0 && queue.length === filled.size) {
        const cell = queue.pop()!;
        yield () => cell.destroy(onFailure, livesOn);
        filled.delete(cell);
        destroyed.add(cell);
      }
    }
    this.#deactivate();
    destroyed.clear();
  }

  #deactivate(): undefined {
    this.#active = false;
    if (this.#cells.size > 0) this.#cells.clear();
  }
}

/**
 * A store for a `Context` of your own. Close it when its time is over.
 *
 * @example
 * const today = createContextStore('2030-01-01');
 */
export function createContextStore(key?: unknown): ContextStore {
  return new InstanceStore(key);
}
