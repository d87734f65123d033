import { typeIdParts, type AnnotatedType } from '#model';
import { unstorableParts } from '#resolution';
import type { ServerHost } from '#runtime';
import { unreadable, type StoredObject } from './format.js';
import type { ClassMigrations } from './migrations.js';

type Verdict = { id: string; namesakes: string[] | undefined } | { objection: string };

/** The app's own classes, whose instances may be part of a bean's state. */
export class ValueClasses {
  readonly migrations: ClassMigrations;
  readonly #host: ServerHost;
  readonly #verdicts = new WeakMap<object, Verdict>();

  constructor(host: ServerHost, migrations: ClassMigrations) {
    this.migrations = migrations;
    this.#host = host;
  }

  /** The id under which instances are stored, or why they cannot be. */
  identify(prototype: object): Verdict {
    let verdict = this.#verdicts.get(prototype);
    if (!verdict) this.#verdicts.set(prototype, (verdict = this.#judge(prototype)));
    return verdict;
  }

  /** Loads the classes of a session while waiting is still possible. One that fails is reported at its use. */
  async preload(objects: readonly StoredObject[]): Promise<void> {
    const { loader } = this.#host;
    for (const type of new Set(objects.map((object) => object.kind === 'instance' && this.#find(object))))
      if (type && !loader.known(type.id) && loader.isImportable(type))
        await loader.load(type).catch(() => {});
  }

  prototypeOf(stored: StoredObject, field: string): object {
    const type = this.#find(stored);
    if (type) return this.#host.loader.classOf(type).prototype as object;
    throw unreadable(
      `${field} holds an instance of ${stored.data}, and this build has no single class of that name with those fields.\n` +
        'Name its successor in the store\'s option "renamed", or give the bean a new state id.',
    );
  }

  /** Brings a restored instance up to date: by its migration, and then with the defaults of added fields. */
  complete(instance: object, stored: StoredObject, field: string): void {
    const type = this.#find(stored)!;
    this.migrations.run(type, instance);
    for (const [name, json] of this.#initialFields(type)) {
      if (name in instance) continue;
      if (json === undefined) {
        throw unreadable(
          `${field} holds a ${type.name} that lacks the field ${name}.\nGive that a literal default, make it optional, or set it in the store's option "migrate".`,
        );
      }
      Reflect.set(instance, name, JSON.parse(json));
    }
  }

  #initialFields(type: AnnotatedType): Map<string, string | undefined> {
    const lineage = this.#host.vocabulary.types.lineage(type);
    return new Map(
      lineage.flatMap((each) => each.type.shape?.initial ?? []).map(([name, json]) => [name, json]),
    );
  }

  /** A class may move to another file, if its name and its fields show that it is the same. */
  #find({ data: id = '', fields = [], namesakes }: StoredObject): AnnotatedType | undefined {
    const { types } = this.#host.vocabulary;
    const known = this.migrations.successorOf(id) ?? types.getClass(id);
    if (known) return known;
    const [moved, another] = this.#namesakesOf(id).filter((each) => !namesakes?.includes(each.id));
    if (!moved || another) return undefined;
    const { properties, open } = types.shapeOf(moved.id);
    const stored = new Set(fields.map(([name]) => name));
    const isDeclared = open || [...stored].every((name) => properties.has(name));
    const isFilled = [...this.#initialFields(moved)].every(
      ([name, json]) => stored.has(name) || (json !== undefined && stored.size > 0),
    );
    return isDeclared && isFilled ? moved : undefined;
  }

  #namesakesOf(id: string): AnnotatedType[] {
    const { types, names } = this.#host.vocabulary;
    const wanted = typeIdParts(id);
    return names
      .candidates(wanted.name)
      .filter((each) => each !== id && typeIdParts(each).package === wanted.package)
      .flatMap((each) => types.getClass(each) ?? []);
  }

  #judge(prototype: object): Verdict {
    const { translator, vocabulary, loader } = this.#host;
    const made: unknown = Object.getOwnPropertyDescriptor(prototype, 'constructor')?.value;
    if (typeof made !== 'function' || made.prototype !== prototype)
      return { objection: 'it is an object with a prototype of its own.\nKeep plain data instead.' };
    const type = vocabulary.types.getClass(translator.classes.find(made) ?? '');
    const what = `it is an instance of ${made.name || 'an anonymous class'}`;
    if (!type?.file || type.released) {
      return {
        objection: `${what}, which is not among the app's scanned classes.\nKeep its data instead.`,
      };
    }
    if (!loader.isImportable(type)) {
      return {
        objection: `${what}, which another process could not import.\nExport it from a module that does not create the container.`,
      };
    }
    const [part] = unstorableParts(vocabulary, type);
    const namesakes = this.#namesakesOf(type.id)
      .map(({ id }) => id)
      .sort();
    return part
      ? { objection: `${what}, and ${part}` }
      : { id: type.id, namesakes: namesakes.length > 0 ? namesakes : undefined };
  }
}
