import { isThenable, thenAlways, type CreationHooks, type Step } from '#contexts';
import { isObject, type Bean, type Dependency } from '#model';

export type Fields = Map<string | symbol, unknown>;

/** Watches one creation, to learn which fields the container has filled. They are not state. */
export class InjectedFields implements CreationHooks {
  /** With the values that they were given. */
  readonly injected: Fields = new Map();
  /** The other fields that a new instance has. */
  readonly initial = new Set<string>();
  readonly initialize: CreationHooks['initialize'];
  readonly #bean: Bean;
  readonly #supplied = new Map<Dependency, unknown>();
  readonly #setByWrappers: Fields = new Map();

  /** `restore` gives the new instance its stored state, if there is any. */
  constructor(bean: Bean, restore: CreationHooks['initialize']) {
    this.initialize = restore;
    this.#bean = bean;
  }

  supplied(point: object, value: unknown): void {
    this.#supplied.set(point as Dependency, value);
  }

  /** What changes outside `members` is an extension's doing. Inside, an initializer may be setting up state. */
  inject(instance: object, wrappers: (members: Step) => unknown, members: Step): unknown {
    let before = fieldsOf(instance);
    const noteChanges = (): void => {
      for (const [name, value] of fieldsOf(instance))
        if (!holds(before, name, value)) this.#setByWrappers.set(name, value);
    };
    const result = wrappers(() => {
      noteChanges();
      return thenAlways(members, () => (before = fieldsOf(instance)));
    });
    const finish = (): void => {
      noteChanges();
      this.made(instance);
    };
    return isThenable(result) ? result.then(finish) : finish();
  }

  made(instance: object): void {
    if (!isObject(instance) || ArrayBuffer.isView(instance)) return;
    for (const [name, value] of fieldsOf(instance)) {
      // An array's elements are its contents, as a map's are.
      if (!Array.isArray(instance) && this.#isInjected(name, value)) this.injected.set(name, value);
      else if (typeof name === 'string') this.initial.add(name);
    }
  }

  #isInjected(name: string | symbol, value: unknown): boolean {
    if (holds(this.#setByWrappers, name, value)) return true;
    if (isObject(value) && [...this.#setByWrappers.values()].includes(value)) return true;
    const calls = this.#bean.kind === 'class' ? this.#bean.injections : [];
    for (const [point, given] of this.#supplied) {
      const field = calls.find(({ kind, parameters }) => kind === 'field' && parameters[0] === point);
      // An optional field that nothing satisfies has not been written.
      if (field && given === undefined && !point.resolved) continue;
      // Equal primitives may be chance, so for them the name has to agree as well.
      const isNamed = name === (field ?? point).name;
      if (!point.rest) {
        if (Object.is(value, given) && (isNamed || isObject(value))) return true;
      } else if (isRestOf(given as unknown[], value) && (isNamed || value.some(isObject))) return true;
    }
    return false;
  }
}

/** Runs no getter. */
function fieldsOf(instance: object): Fields {
  return new Map(
    Reflect.ownKeys(instance).map((name) => [name, Reflect.getOwnPropertyDescriptor(instance, name)?.value]),
  );
}

function holds(fields: Fields, name: string | symbol, value: unknown): boolean {
  return fields.has(name) && Object.is(fields.get(name), value);
}

/** A rest parameter is an array that the call has made, so only its elements can be recognized. */
function isRestOf(given: readonly unknown[], value: unknown): value is unknown[] {
  return (
    Array.isArray(value) &&
    value.length === given.length &&
    given.every((each, at) => Object.is(each, value[at]))
  );
}
