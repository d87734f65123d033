import { SinterError, type Key } from '#api';
import type { Migrations } from '#contexts';
import { typeIdParts, type AnnotatedType, type TypeId } from '#model';
import type { ServerHost } from '#runtime';
import { unreadable } from './format.js';

/** The `renamed` and `migrate` options of a store, with their keys resolved. */
export class ClassMigrations {
  readonly #host: ServerHost;
  readonly #renamed: ReadonlyMap<string, AnnotatedType>;
  readonly #hooks: ReadonlyMap<TypeId, (object: never) => void>;

  constructor(host: ServerHost, { renamed = {}, migrate = {} }: Migrations) {
    this.#host = host;
    this.#renamed = new Map(
      Object.entries(renamed).map(([old, key]) => [old, this.#classFor(key, 'renamed')]),
    );
    this.#hooks = new Map(
      Object.entries(migrate).map(([key, hook]) => [this.#classFor(key, 'migrate').id, hook]),
    );
  }

  /** The class that takes the place of a stored one. A bare name counts only if that class is gone. */
  successorOf(id: TypeId): AnnotatedType | undefined {
    if (this.#renamed.size === 0) return undefined;
    const { name, file } = typeIdParts(id);
    const isGone = !this.#host.vocabulary.types.getClass(id);
    return (
      this.#renamed.get(id) ??
      this.#renamed.get(`${file}#${name}`) ??
      (isGone ? this.#renamed.get(name) : undefined)
    );
  }

  /** Runs the hooks of the class and of its superclasses, from the top down. */
  run(type: AnnotatedType, object: object): void {
    if (this.#hooks.size === 0) return;
    for (const { type: each } of this.#host.vocabulary.types.lineage(type)) {
      try {
        this.#hooks.get(each.id)?.(object as never);
      } catch (cause) {
        throw unreadable(
          `the migration of ${each.name} threw ${String(cause)}\nCorrect it. It gets objects of every earlier build, and of this one.`,
          cause,
        );
      }
    }
  }

  #classFor(key: Key<unknown>, option: string): AnnotatedType {
    const { id, invalid } = this.#host.translator.typeOf(key);
    const type = this.#host.vocabulary.types.getClass(id);
    if (type) return type;
    throw new SinterError(
      'invalid-argument',
      `The option "${option}" of the session store names ${typeof key === 'function' ? key.name : String(key)}, which is no class of this build.\n${invalid ?? 'Name a class that the app declares.'}`,
    );
  }
}
