import { Cell, InstanceStore, Lifetime, type Contextual, type FailureSink, type Restore } from '#contexts';
import { stateIdOf } from '#resolution';
import type { LiveBean } from '#runtime';
import { override } from '../exchange/override.js';
import type { StoredBeans } from './format.js';
import { InjectedFields } from './injected-fields.js';
import type { StateReader } from './state-reader.js';
import { unstorable, type StateWriter } from './state-writer.js';

class StoredLifetime extends Lifetime {
  override readonly witness: InjectedFields;

  constructor({ bean }: LiveBean) {
    super();
    this.witness = new InjectedFields(bean);
  }
}

/** Destroying a bean that this request has not used yet must destroy the stored one. */
class RestoringCell extends Cell {
  isStored!: () => boolean;
  /** That of the latest creation. */
  latest: StoredLifetime | undefined;

  override destroy(onFailure: FailureSink, livesOn = false): Promise<void> | undefined {
    if (livesOn || !this.isStored()) return super.destroy(onFailure, livesOn);
    return this.ready().then(() => super.destroy(onFailure), onFailure);
  }

  protected override newLifetime(): Lifetime {
    return (this.latest = new StoredLifetime(this.bean as LiveBean));
  }
}

/** One request's instances of a stored session or conversation. Each is restored at its first use. */
export class RestoringStore extends InstanceStore {
  readonly #reader: StateReader | undefined;
  /** The state that no instance has taken over yet. */
  readonly #unused: Map<string, number>;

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
      this.#reader!.restore(instance, index, live.label, this.#lifetimeOf(live).witness, declares);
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
    for (const live of beans) if (this.restorerOf(live)) await this.cellOf(live).ready().catch(onFailure);
  }

  writeTo(writer: StateWriter): StoredBeans {
    const used = (this.instances() as [LiveBean, object][]).map(([live, instance]): StoredBeans[number] => {
      const { bean, label } = live;
      const { witness } = this.#lifetimeOf(live);
      if (bean.kind === 'class' && bean.type.file === undefined) refusePrivateFields(live, instance);
      return [stateIdOf(bean), writer.write(instance, label, bean.kind === 'class', witness)];
    });
    return [
      ...used,
      ...[...this.#unused].map(([id, index]): StoredBeans[number] => [id, writer.keep(index, id)]),
    ];
  }

  protected override newCell(bean: Contextual): Cell {
    const cell = new RestoringCell(bean, this);
    override(cell, 'isStored', () => this.restorerOf(bean) !== undefined);
    return cell;
  }

  #lifetimeOf(bean: Contextual): StoredLifetime {
    return (this.cellOf(bean) as RestoringCell).latest!;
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
