import { Cell, InstanceStore, type Contextual, type FailureSink, type Restore } from '#contexts';
import { stateIdOf } from '#resolution';
import type { LiveBean } from '#runtime';
import type { StoredBeans } from './format.js';
import { injectedFields } from './injected-fields.js';
import type { StateReader } from './state-reader.js';
import { unstorable, type StateWriter } from './state-writer.js';

/** Destroying a bean that this request has not used yet must destroy the stored one. */
class RestoringCell extends Cell {
  isStored!: () => boolean;

  override destroy(onFailure: FailureSink, livesOn = false): Promise<void> | undefined {
    if (livesOn || !this.isStored()) return super.destroy(onFailure, livesOn);
    return this.ready().then(() => super.destroy(onFailure), onFailure);
  }
}

/** One request's instances of a stored session or conversation. Each is restored at its first use. */
export class RestoringStore extends InstanceStore {
  readonly #reader: StateReader | undefined;
  /** The state that no instance has taken over yet. */
  readonly #unused: Map<string, number>;
  readonly #injected = new WeakMap<object, Map<string, unknown>>();

  constructor(reader?: StateReader, beans: StoredBeans = []) {
    super();
    this.#reader = reader;
    this.#unused = new Map(beans);
  }

  override restorerOf(contextual: Contextual): Restore | undefined {
    const live = contextual as LiveBean;
    const { bean, engine } = live;
    const id = stateIdOf(bean);
    const index = this.#unused.get(id);
    if (index === undefined) return undefined;
    return (instance) => {
      const declares = (field: string): boolean => {
        if (bean.kind !== 'class' || Object.hasOwn(instance, field)) return true;
        const { properties, open } = engine.plan.vocabulary.types.shapeOf(bean.type.id);
        return open || properties.has(field);
      };
      this.#reader!.restore(instance, index, live.label, this.#injectedIn(live, instance), declares);
      this.#unused.delete(id);
    };
  }

  override enlist(cell: Cell): void {
    super.enlist(cell);
    if (Object(cell.instance) === cell.instance)
      this.#injectedIn(cell.bean as LiveBean, cell.instance as object);
  }

  /** Creates those of `beans` that have state here, so that their `@PreDestroy` can run. */
  async revive(beans: readonly LiveBean[], onFailure: FailureSink): Promise<void> {
    for (const live of beans) if (this.restorerOf(live)) await this.cellOf(live).ready().catch(onFailure);
  }

  writeTo(writer: StateWriter): StoredBeans {
    const used = (this.instances() as [LiveBean, object][]).map(([live, instance]): StoredBeans[number] => {
      const { bean, label } = live;
      const injected = this.#injectedIn(live, instance);
      if (bean.kind === 'class' && bean.type.file === undefined) refusePrivateFields(live, instance);
      return [stateIdOf(bean), writer.write(instance, label, bean.kind === 'class', injected)];
    });
    return [
      ...used,
      ...[...this.#unused].map(([id, index]): StoredBeans[number] => [id, writer.keep(index, id)]),
    ];
  }

  protected override newCell(bean: Contextual): Cell {
    const cell = new RestoringCell(bean, this);
    cell.isStored = () => this.restorerOf(bean) !== undefined;
    return cell;
  }

  /** Worked out once, when the instance is new. */
  #injectedIn(live: LiveBean, instance: object): Map<string, unknown> {
    let fields = this.#injected.get(instance);
    if (!fields) this.#injected.set(instance, (fields = injectedFields(live, instance)));
    return fields;
  }
}

/** The boot cannot see into a class that was not scanned, so its code is the only witness. */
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
