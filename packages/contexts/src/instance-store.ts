import { SinterError, type ContextStore } from '#api';
import { Cell, type CellKeeper } from './cell.js';
import type { Contextual } from './contextual.js';
import { inTurn, withinTimeLimit, type FailureSink, type Step } from './in-turn.js';
import { collectingFailures } from './failures.js';

const MAX_CELLS_WITHOUT_INDEX = 12;

/** The bean instances of one context: one request's, one tenant's, or the application's. */
export class InstanceStore implements CellKeeper, ContextStore {
  /** What the context belongs to, such as a tenant's key. */
  readonly key: unknown;
  #cells: Cell[] = [];
  /** Only a store with many cells has an index. A request has a few cells, and searching those is quicker. */
  #index: Map<Contextual, Cell> | undefined;
  /** These cells have an instance, or a creation under way. */
  #filled: Cell[] = [];
  #lastOrder = 0;
  #destroying = false;
  #destruction: Promise<void> | undefined;
  #active = true;

  constructor(key?: unknown) {
    this.key = key;
  }

  /** A store is active until all its instances have been destroyed. */
  get active(): boolean {
    return this.#active;
  }

  cellOf(bean: Contextual): Cell {
    let cell = this.#find(bean);
    if (cell) return cell;
    this.#cells.push((cell = this.newCell(bean)));
    if (this.#index) this.#index.set(bean, cell);
    else if (this.#cells.length > MAX_CELLS_WITHOUT_INDEX)
      this.#index = new Map(this.#cells.map((each) => [each.bean, each]));
    return cell;
  }

  protected newCell(bean: Contextual): Cell {
    return new Cell(bean, this);
  }

  /** Returns the bean's instance if this store has one, and creates nothing. */
  peek(bean: Contextual): unknown {
    return this.#find(bean)?.instance;
  }

  /** Whether the bean has an instance here, or can still get one. */
  serves(bean: Contextual): boolean {
    return this.#active && !(this.#destroying && this.#find(bean)?.isGoneWithContext);
  }

  admit({ bean }: Cell): void {
    if (this.serves(bean)) return;
    throw new SinterError(
      'context-not-active',
      `${bean.label} has been destroyed with its context.\n` +
        'In a cycle of beans one must go first: do shared cleanup in a Shutdown or @BeforeDestroyed observer.',
    );
  }

  /** Whether the bean exists in this context, as an observer with `ifExists` asks. */
  holds(bean: Contextual): boolean {
    return this.peek(bean) !== undefined;
  }

  /** Returns each bean that has an instance in this store, paired with that instance. */
  instances(): [Contextual, unknown][] {
    return this.#filled
      .filter(({ instance }) => instance !== undefined)
      .map(({ bean, instance }) => [bean, instance]);
  }

  close(): Promise<void> {
    return collectingFailures((onFailure) => this.destroy(onFailure));
  }

  recordCreation(cell: Cell): void {
    if (cell.order === 0) this.#filled.push(cell);
    cell.order = ++this.#lastOrder;
  }

  /**
   * Ends the store at once if that runs none of the application's code, as for most requests. Returns whether it did.
   */
  dropIfIdle(onFailure: FailureSink): boolean {
    const filled = this.#filled;
    if (this.#destroying) return false;
    for (let at = 0; at < filled.length; at++) if (!filled[at]!.isIdle()) return false;
    for (let at = 0; at < filled.length; at++) void filled[at]!.destroy(onFailure);
    this.#deactivate();
    return true;
  }

  /** Destroys consumers before what they use. A second call joins the first. */
  destroy(onFailure: FailureSink): Promise<void> | undefined {
    if (this.#destroying) return withinTimeLimit(onFailure, this.#destruction, 'The end of a context');
    if (this.dropIfIdle(onFailure)) return undefined;
    this.#destroying = true;
    return (this.#destruction = inTurn(this.#steps(onFailure), onFailure));
  }

  *#steps(onFailure: FailureSink): Generator<Step> {
    const awaited = new Set<Promise<void>>();
    const settle = async ({ pending, bean }: Cell): Promise<void> => {
      awaited.add(pending!);
      await withinTimeLimit(
        onFailure,
        pending!.catch(() => {}),
        `The creation of ${bean.label}`,
      );
    };
    while (this.#filled.length > 0) {
      const pending = this.#filled.filter((cell) => cell.pending && !awaited.has(cell.pending));
      if (pending.length > 0) {
        yield () => Promise.all(pending.map(settle));
        continue;
      }
      const queue = this.#filled.sort((a, b) => a.bean.rank() - b.bean.rank() || a.order - b.order);
      // A destructor may use a bean for the first time, which then has to find its place in the order.
      for (const known = this.#lastOrder; queue.length > 0 && this.#lastOrder === known;) {
        const cell = queue.pop()!;
        yield () => cell.destroy(onFailure);
        cell.isGoneWithContext = true;
      }
    }
    this.#deactivate();
  }

  #find(bean: Contextual): Cell | undefined {
    if (this.#index) return this.#index.get(bean);
    const cells = this.#cells;
    for (let at = 0; at < cells.length; at++) if (cells[at]!.bean === bean) return cells[at];
    return undefined;
  }

  #deactivate(): undefined {
    this.#active = false;
    this.#cells = [];
    this.#filled = [];
    this.#index = undefined;
  }
}

/**
 * A store for a `Context` of your own. Close it when its time is over.
 *
 * @example
 * ```ts
 * const today = createContextStore('2030-01-01');
 * ```
 */
export function createContextStore(key?: unknown): ContextStore {
  return new InstanceStore(key);
}
