import { withFrames, type InstanceStore, type SessionLease, type SessionStorage } from '#contexts';
import { isStored } from '#resolution';
import type { ServerHost } from '#runtime';
import { Lifecycle } from '../sessions/lifecycle.js';
import { ConversationState, type Session, type Sessions, type Visit } from '../sessions/session.js';
import { parseSession, VERSION, type StoredSession } from './format.js';
import { ClassMigrations } from './migrations.js';
import { RestoringStore } from './restoring-store.js';
import { StateReader } from './state-reader.js';
import { StateWriter } from './state-writer.js';
import { StoredVisit } from './stored-visit.js';
import { ValueClasses } from './value-classes.js';

/** Sessions that live outside the process, and are here only for the length of a request. */
export class StoredSessions implements Sessions {
  readonly stored = true;
  readonly lifecycle: Lifecycle;
  readonly #host: ServerHost;
  readonly #storage: SessionStorage;
  readonly #classes: ValueClasses;
  /** The classes that are known not to be beans. */
  readonly #valueTypes = new WeakSet<object>();
  #sweeping: Promise<void> | undefined;
  #closed = false;

  constructor(host: ServerHost, storage: SessionStorage) {
    const beans = host.plan
      .beans()
      .filter(isStored)
      .map((bean) => host.live(bean));
    this.lifecycle = new Lifecycle(host, (store, onFailure) =>
      (store as RestoringStore).revive(beans, onFailure),
    );
    this.#host = host;
    this.#storage = storage;
    this.#classes = new ValueClasses(host, new ClassMigrations(host, storage.migrations));
    const sweep = (): void => {
      this.#sweeping ??= this.#sweep().finally(() => (this.#sweeping = undefined));
    };
    const sweeper = withFrames(undefined, () => setInterval(sweep, storage.sweepInterval).unref());
    host.scopes.closers.push(() => {
      this.#closed = true;
      clearInterval(sweeper);
      return this.#sweeping;
    });
  }

  newStore(): InstanceStore {
    return new RestoringStore();
  }

  async find(id: string): Promise<Visit | undefined> {
    const lease = await this.#storage.lock(id);
    if (!lease) return undefined;
    try {
      return this.#visit(lease, ...(await this.#open(id, lease.text!)));
    } catch (error) {
      const empty = { id, store: this.newStore(), conversations: new Map() };
      return new StoredVisit(
        empty,
        lease,
        this.lifecycle,
        () => this.#serialize(empty, undefined),
        error as Error,
      );
    }
  }

  create(id: string): Visit {
    return this.#visit(this.#storage.reserve(), { id, store: this.newStore(), conversations: new Map() });
  }

  #visit(lease: SessionLease, session: Session, reader?: StateReader): Visit {
    return new StoredVisit(session, lease, this.lifecycle, () => this.#serialize(session, reader));
  }

  async #open(id: string, text: string): Promise<[Session, StateReader]> {
    const stored = parseSession(text);
    await this.#classes.preload(stored.objects);
    const reader = new StateReader(stored.objects, this.#classes);
    const conversations = new Map<string, ConversationState>();
    for (const { id: cid, timeout, lastUsed, beans } of stored.conversations) {
      const conversation = new ConversationState(new RestoringStore(reader, beans), timeout);
      conversations.set(cid, Object.assign(conversation, { id: cid, lastUsed }));
    }
    return [{ id, store: new RestoringStore(reader, stored.beans), conversations }, reader];
  }

  #serialize({ store, conversations }: Session, reader: StateReader | undefined): string {
    const stores = [store, ...[...conversations.values()].map((each) => each.store)];
    const beans = new Map(
      stores.flatMap((each) => each.instances()).map(([{ label }, instance]) => [instance, label]),
    );
    const writer = new StateWriter(
      this.#classes,
      reader,
      (object) => beans.get(object) ?? this.#sharedBean(object),
    );
    const stored: StoredSession = {
      version: VERSION,
      beans: (store as RestoringStore).writeTo(writer),
      conversations: [...conversations].map(([id, conversation]) => ({
        id,
        timeout: conversation.timeout,
        lastUsed: conversation.lastUsed,
        beans: (conversation.store as RestoringStore).writeTo(writer),
      })),
      objects: writer.objects,
    };
    return JSON.stringify(stored);
  }

  /** A copy of an application-wide bean would come back as a second one. */
  #sharedBean(object: object): string | undefined {
    const type: unknown = object.constructor;
    if (typeof type !== 'function' || type === Object || type === Array) return undefined;
    if (this.#valueTypes.has(type)) return undefined;
    const host = this.#host;
    const id = host.translator.classes.find(type);
    const bean = host.plan.beans().find((each) => each.kind === 'class' && each.type.id === id);
    if (!bean) this.#valueTypes.add(type);
    return bean && host.shared.peek(host.live(bean)) === object ? bean.label : undefined;
  }

  async #sweep(): Promise<void> {
    const { onError } = this.#host;
    while (!this.#closed) {
      // An outage is reported by the requests that it hurts. What has expired meanwhile is found later.
      const expired = await this.#storage.claimExpired().catch(() => []);
      if (expired.length === 0) return;
      for (const { id, text } of expired) {
        await this.#open(id, text)
          .then(([session]) => this.lifecycle.destroySession(session, onError))
          .catch(onError);
      }
    }
  }
}
