import type { Members, Method } from '#contexts';

/** What one instance is wrapped in. */
export interface WrappingState {
  /** The class whose wrappers it is for. */
  readonly owner: { readonly prototype: object };
  readonly interceptors: readonly object[];
  /** In the order of the bean's decorations. Empty until the instance is initialized. */
  decorators: readonly Members[];
  /** The functions that its fields held before they were wrapped. */
  readonly fields: Map<string, Method>;
  /** The methods whose decorators are on the call stack. */
  readonly decorating: Set<string>;
}

/** As a base class, it makes `this` the object that is passed in. */
function Given(object: object): object {
  return object;
}

/** Keeps the state in a private field of the instance: no reflection shows that, and it is faster than a `WeakMap`. */
export class Wrapped extends (Given as unknown as new (object: object) => object) {
  #state: WrappingState | undefined;

  static stateOf(value: unknown): WrappingState | undefined {
    return typeof value === 'object' && value !== null && #state in value ? value.#state : undefined;
  }

  static attach(instance: object, state: WrappingState): void {
    (#state in instance ? instance : new Wrapped(instance)).#state = state;
  }
}
