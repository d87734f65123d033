import { inTurn, type FailureSink } from '#contexts';
import type { ClassBean, Interception } from '#model';
import { ClassRecipe } from '../creation/class-recipe.js';
import type { Creation } from '../creation/recipe.js';
import { runPostConstruct, runPreDestroy, supplyAll } from '../creation/supply.js';
import { produceThrough } from '../creation/wrapping.js';
import type { CreationHost } from '../hosts.js';
import { InterceptedType } from './intercepted-type.js';

/** Makes a class bean together with its interceptors and decorators. */
export class InterceptedRecipe extends ClassRecipe {
  readonly #interception: Interception;
  readonly #intercepted: InterceptedType;

  constructor(host: CreationHost, bean: ClassBean, interception: Interception) {
    super(host, bean);
    this.#interception = interception;
    this.#intercepted = new InterceptedType(host, { ...bean, interception, bean }, this.type);
    this.initializes ||= interception.postConstruct.calls.length > 0;
    this.destroys ||= interception.preDestroy.calls.length > 0;
  }

  override create(creation: Creation): Promise<void> | undefined {
    const construction = this.#intercepted.construction(
      creation,
      (construct) => produceThrough(this.wrappers, construct) as object,
    );
    const steps = this.finishingSteps(() => construction.instance(), creation);
    return inTurn([
      () => construction.start(supplyAll(this.host, this.bean.constructorParameters, creation)),
      ...steps.slice(0, -1),
      () => {
        const instance = construction.instance();
        construction.finish();
        this.#intercepted.decorate(instance, creation);
      },
      steps.at(-1)!,
    ]);
  }

  protected override postConstruct(instance: object): unknown {
    return this.#intercepted.around('postConstruct', instance, () => runPostConstruct(this.bean, instance));
  }

  protected override preDestroy(instance: object, onFailure: FailureSink): unknown {
    if (this.#interception.preDestroy.calls.length === 0) return super.preDestroy(instance, onFailure);
    return this.#intercepted.around('preDestroy', instance, () => runPreDestroy(this.bean, instance));
  }
}
