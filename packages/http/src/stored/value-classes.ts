import { typeIdParts, type AnnotatedType } from '#model';
import { unstorableParts } from '#resolution';
import type { ServerHost } from '#runtime';
import { unreadable, type StoredObject } from './format.js';

/** The app's own classes, whose instances may be part of a bean's state. */
export class ValueClasses {
  readonly #host: ServerHost;
  readonly #verdicts = new WeakMap<object, { id: string } | { objection: string }>();

  constructor(host: ServerHost) {
    this.#host = host;
  }

  /** The id under which instances are stored, or why they cannot be. */
  identify(prototype: object): { id: string } | { objection: string } {
    let verdict = this.#verdicts.get(prototype);
    if (!verdict) this.#verdicts.set(prototype, (verdict = this.#judge(prototype)));
    return verdict;
  }

  /** Loads the classes of a session while waiting is still possible. One that fails is reported at its use. */
  async preload(objects: readonly StoredObject[]): Promise<void> {
    const { loader } = this.#host;
    for (const id of new Set(objects.filter(({ kind }) => kind === 'instance').map(({ data }) => data))) {
      const type = this.#find(id ?? '');
      if (type && !loader.known(type.id) && loader.isImportable(type))
        await loader.load(type).catch(() => {});
    }
  }

  prototypeOf(id: string, field: string): object {
    const type = this.#find(id);
    if (type) return this.#host.loader.classOf(type).prototype as object;
    throw unreadable(
      `${field} holds an instance of ${id}, and this build has no single class of that name.\n` +
        'Keep the class until such sessions have expired, or give the bean a new state id.',
    );
  }

  /** The file only settles a tie, so that a class can move. */
  #find(id: string): AnnotatedType | undefined {
    const { types, names } = this.#host.vocabulary;
    const exact = types.getClass(id);
    if (exact) return exact;
    const wanted = typeIdParts(id);
    const namesakes = names
      .candidates(wanted.name)
      .filter((each) => typeIdParts(each).package === wanted.package)
      .flatMap((each) => types.getClass(each) ?? []);
    return namesakes.length === 1 ? namesakes[0] : undefined;
  }

  #judge(prototype: object): { id: string } | { objection: string } {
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
    return part ? { objection: `${what}, and ${part}` } : { id: type.id };
  }
}
