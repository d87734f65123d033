import type { BootMonitor, Inspection } from '#boot';
import { formatLocation, simpleName, type Bean, type Observer } from '#model';
import { usedBy, type EventDescription } from '#resolution';
import type { LiveBean, MonitoredContainer, MonitoredResponse, Recipe } from '#runtime';
import type { Activity, BootEvent, ChildData } from '../data.js';
import type { Recording } from '../options.js';
import { CallTrees, now } from './call-trees.js';
import { EventLog } from './event-log.js';
import { LiveContexts } from './live-contexts.js';
import { MethodRecorder } from './method-recorder.js';
import { Ring } from './ring.js';

const MAX_BOOT_EVENTS = 2000;
const MAX_CHILDREN = 50;

/** What has been recorded of a container and its children. */
export class Records {
  readonly trees: CallTrees;
  readonly events: EventLog;
  readonly contexts = new LiveContexts();
  readonly modules: Activity['modules'][number][] = [];
  readonly creations: Activity['creations'][number][] = [];
  readonly bootEvents = { first: [] as BootEvent[], count: 0 };
  readonly children = new Ring<ChildData>(MAX_CHILDREN);
  childCount = 0;
  /** The root's beans, which the page can link to. */
  readonly linked = new WeakSet<Bean>();
  /** Where the page is served, if it is. */
  url: string | undefined;
  readonly recording: Recording;

  constructor(recording: Recording) {
    this.recording = recording;
    this.trees = new CallTrees(recording);
    this.events = new EventLog(recording, this.trees);
  }
}

/** Hears from one container. */
export abstract class ContainerRecorder implements BootMonitor {
  readonly records: Records;
  protected container: MonitoredContainer | undefined;
  /** Undefined for the root. */
  protected id: number | undefined;

  constructor(records: Records) {
    this.records = records;
  }

  abstract analysed(analysis: Inspection): void;
  protected abstract closed(): unknown;

  child(): BootMonitor {
    return new ChildRecorder(this.records, this.id);
  }

  loading(file: string): () => void {
    const start = performance.now();
    return () => this.records.modules.push({ file, time: performance.now() - start });
  }

  starting(container: MonitoredContainer): void {
    this.container = container;
    container.afterClose([() => this.closed()]);
  }

  bootEvent<R>(
    event: string,
    observer: string,
    subject: { label?: string; name?: string } | undefined,
    notify: () => R,
  ): R {
    const { bootEvents, trees } = this.records;
    if (++bootEvents.count > MAX_BOOT_EVENTS) return notify();
    const call = trees.begin('event', observer);
    bootEvents.first.push({ event, subject: subject?.label ?? subject?.name ?? '', call });
    return trees.time(call, notify);
  }

  request<R>(method: string, path: string, response: MonitoredResponse, handle: () => R): R {
    const { trees, recording, url } = this.records;
    if (recording.invocations === 0) return handle();
    const call = trees.begin('request', `${method} ${path}`);
    if (url !== undefined && !response.headersSent)
      response.setHeader('Sinter-Probe', `${url}#/invocations?call=${call.id}`);
    response.once('close', () => (call.duration = now() - call.start));
    return trees.request(call, handle);
  }

  recipe(live: LiveBean, recipe: Recipe): Recipe {
    const { bean } = live;
    const { recording, trees, contexts, creations } = this.records;
    const id = this.#idOf(bean);
    const records =
      recording.invocations > 0 && !recording.excludesCalls(bean.label, `${bean.file ?? ''}#${bean.label}`);
    const methods = records ? this.#methodsOf(live) : undefined;
    const tally = { bean: bean.index, count: 0, slowest: 0 };
    if (id !== undefined) creations.push(tally);
    return {
      create: (creation) => {
        if (id !== undefined) contexts.noteCreation(live);
        const start = performance.now();
        const finish = (): void => {
          tally.count++;
          tally.slowest = Math.max(tally.slowest, performance.now() - start);
          methods?.attach(creation.lifetime.instance);
        };
        const create = (): PromiseLike<unknown> | undefined => {
          const pending = recipe.create(creation);
          if (pending) return pending.then(finish);
          finish();
          return undefined;
        };
        return records ? trees.nest(trees.begin('creation', bean.label, id), create) : create();
      },
    };
  }

  firing<R>(event: EventDescription, payload: unknown, async: boolean, fire: () => R): R {
    return this.records.events.firing(event, payload, async, fire);
  }

  notifying<R>(event: EventDescription, payload: unknown, observer: Observer, notify: () => R): R {
    return this.records.events.notifying(event, payload, observer, this.#idOf(observer.bean), notify);
  }

  #idOf(bean: Bean): number | undefined {
    return this.records.linked.has(bean) ? bean.index : undefined;
  }

  #methodsOf({ bean, host, dependent }: LiveBean): MethodRecorder | undefined {
    // A dependent may end up in a stored session, which takes only objects with their class's own prototype.
    const mayBeStored = dependent && this.container?.sessionStore?.storesState;
    if (mayBeStored || bean.kind !== 'class' || bean.role === 'extension') return undefined;
    const { trees, recording } = this.records;
    const { methods, properties } = host.vocabulary.types.shapeOf(bean.type.id);
    const members = [...methods, ...(recording.accessors ? properties : [])];
    return new MethodRecorder({ label: bean.label, id: this.#idOf(bean) }, members, trees, recording.values);
  }
}

class ChildRecorder extends ContainerRecorder {
  readonly #data: { -readonly [K in keyof ChildData]: ChildData[K] };

  constructor(records: Records, parent: number | undefined) {
    super(records);
    this.id = ++records.childCount;
    this.#data = { id: this.id, parent, since: now(), closed: false, beans: [] };
  }

  analysed({ deployment: { definitions, resolver } }: Inspection): void {
    this.#data.beans = definitions.beans.map((bean) => ({
      label: bean.label,
      scope: simpleName(bean.scope),
      place: formatLocation(bean),
      uses: usedBy(bean, resolver).map(({ label }) => label),
    }));
  }

  override starting(container: MonitoredContainer): void {
    super.starting(container);
    this.records.children.add(this.#data);
  }

  protected closed(): void {
    this.#data.closed = true;
  }
}
