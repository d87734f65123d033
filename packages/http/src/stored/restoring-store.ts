import { Cell, InstanceStore, Lifetime, type Contextual, type FailureSink } from '#contexts';
import { stateIdOf } from '#resolution';
import type { LiveBean } from '#runtime';
import type { StoredBeans } from './format.js';
import { InjectedFields } from './injected-fields.js';
import type { StateReader } from './state-reader.js';
import { unstorable, type StateWriter } from './state-writer.js';

class StoredLifetime extends Lifetime {
  override readonly hooks: InjectedFields;
  readonly #store: RestoringStore;

  constructor(live: LiveBean, store: RestoringStore) {
    super();
    this.hooks = new InjectedFields(live.bean, store.restorerOf(live));
    this.#store = store;
  }

  /** An instance that lives on as stored state loses only its dependents. */
  override end(onFailure: FailureSink): Promise<void> | undefined {
    return this.#store.livesOn ? this.endOwned(onFailure) : super.end(onFailure);
  }
}

class RestoringCell extends Cell {
  readonly #store: RestoringStore;
  /** The lifetime of the latest creation. */
  latest: StoredLifetime | undefined;

  constructor(bean: Contextual, store: RestoringStore) {
    super(bean, store);
    this.#store = store;
  }

  /** Destroying a bean that this request has not used yet must destroy the stored one. */
  override destroy(onFailure: FailureSink): Promise<void> | undefined {
    if (this.#store.livesOn || !this.#store.restorerOf(this.bean)) return super.destroy(onFailure);
    return this.ready().then(() => super.destroy(onFailure), onFailure);
  }

  protected override newLifetime(): Lifetime {
    return (this.latest = new StoredLifetime(this.bean as LiveBean, this.#store));
  }
}

/** One request's instances of a stored session or conversation. Each is restored at its first use. */
export class RestoringStore extends InstanceStore {
  /** Its state has been saved, so destroying it must not destroy the beans themselves. */
  livesOn = false;
  readonly #reader: StateReader | undefined;
  /** The state that no instance has taken over yet. */
  readonly #unused: Map<string, number>;

  constructor(reader?: StateReader, beans: StoredBeans = []) {
    super();
    this.#reader = reader;
    this.#unused = new Map(beans);
  }

  override holds(bean: Contextual): boolean {
    return super.holds(bean) || this.restorerOf(bean) !== undefined;
  }

  /** What gives a new instance of the bean its stored state, if no instance has taken that yet. */
  restorerOf(contextual: Contextual): ((instance: object) => void) | undefined {
    const live = contextual as LiveBean;
    const { bean, host } = live;
    const id = stateIdOf(bean);
    const index = this.#unused.get(id);
    if (index === undefined) return undefined;
    return (instance) => {
      const declares = (field: string): boolean => {
        if (bean.kind !== 'class' || Object.hasOwn(instance, field)) return true;
        const { properties, open } = host.vocabulary.types.shapeOf(bean.type.id);
        return open || properties.has(field);
      };
      const type =
        bean.kind === 'class' ? bean.type : host.vocabulary.types.getClass(bean.types[0]?.id ?? '');
      this.#reader!.restore(instance, index, live.label, this.#lifetimeOf(live).hooks, declares, type);
      this.#unused.delete(id);
    };
  }

  /** The lifetimes that have dependents to destroy, consumers first. */
  owners(): Lifetime[] {
    return this.instances()
      .sort(([a], [b]) => b.rank() - a.rank())
      .map(([bean]) => this.#lifetimeOf(bean))
      .filter((lifetime) => lifetime.ownsAny());
  }

  /** Creates those of `beans` that have state here, so that their `@PreDestroy` can run. */
  async revive(beans: readonly LiveBean[], onFailure: FailureSink): Promise<void> {
    for (const live of beans) {
      if (this.restorerOf(live)) await this.cellOf(live).ready().catch(onFailure);
      // State that could not be restored must not be tried again by the destruction.
      this.#unused.delete(stateIdOf(live.bean));
    }
  }

  writeTo(writer: StateWriter): StoredBeans {
    const used = (this.instances() as [LiveBean, object][]).map(([live, instance]): StoredBeans[number] => {
      const { bean, label } = live;
      const { hooks } = this.#lifetimeOf(live);
      if (bean.kind === 'class' && bean.type.file === undefined) refusePrivateFields(live, instance);
      return [stateIdOf(bean), writer.write(instance, label, bean.kind === 'class', hooks)];
    });
    return [
      ...used,
      ...[...this.#unused].map(([id, index]): StoredBeans[number] => [id, writer.keep(index, id)]),
    ];
  }

  protected override newCell(bean: Contextual): Cell {
    return new RestoringCell(bean, this);
  }

  #lifetimeOf(bean: Contextual): StoredLifetime {
    return (this.cellOf(bean) as RestoringCell).latest!;
  }
}

/** The boot cannot see into a class that was not scanned, so its code is the only evidence. */
function refusePrivateFields({ bean, label }: LiveBean, instance: object): void {
  const injected = new Set(bean.dependencies.map(({ member }) => member));
  for (
    let type: unknown = instance.constructor;
    typeof type === 'function';
    type = Reflect.getPrototypeOf(type)
  ) {
    for (const [, step] of Function.prototype.toString.call(type).matchAll(/\bthis\.(#[\w$]+)(?![\w$(])/g)) {
      if (!injected.has(step!))
        throw unstorable(
          { step: step!, parent: { step: label } },
          'it is #private.\nMake it an ordinary field.',
        );
    }
  }
}
