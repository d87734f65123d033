import type {
  Context,
  InjectionTargetWrapper,
  ProducerWrapper,
  SyntheticBean,
  SyntheticObserver,
} from '#api';
import type { Bean, Observer, Plan, TypeId } from '#model';
import type { BeanResolver } from '#resolution';
import type { Inputs } from './inputs.js';

/** What an extension has put around the steps of a bean's life. */
export type StepWrapper = InjectionTargetWrapper<unknown> & ProducerWrapper<unknown>;

/** The functions and objects that the program or its extensions supplied, which plain data cannot hold. */
export interface Supplied {
  readonly synthetics: Map<Bean, SyntheticBean<unknown>>;
  readonly syntheticObservers: Map<Observer, SyntheticObserver<unknown>>;
  /** The first of a bean's wrappers is the innermost. */
  readonly stepWrappers: Map<Bean, StepWrapper[]>;
  /** The instance of each extension. */
  readonly extensions: Map<TypeId, object>;
  /** The scopes that have a context of the program's own. */
  readonly contexts: Map<TypeId, Context>;
  /** Gives the framework's object that a stand-in bean stands for. `point` is the injection point that asks for it. */
  fromFramework?: (bean: Bean, point: object | undefined) => unknown;
}

/** A plan, with what it takes to run it in this process. */
export interface BoundPlan {
  readonly plan: Plan;
  readonly resolver: BeanResolver;
  readonly supplied: Supplied;
}

/** What the program itself supplies. `synthetics` are the beans of `inputs.synthetics`, in their order. */
export function suppliedBy(inputs: Inputs, synthetics: readonly Bean[]): Supplied {
  return {
    synthetics: new Map(
      [...inputs.synthetics.values()].map((definition, index) => [synthetics[index]!, definition]),
    ),
    syntheticObservers: new Map(),
    stepWrappers: new Map(),
    extensions: new Map(),
    contexts: new Map(inputs.contexts),
  };
}
