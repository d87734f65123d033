import { SinterError } from '#api';
import type { Observer } from '#model';
import type { CacheStatistics, EventDescription } from '#resolution';
import { formatProblem, inSourceOrder, type BootMonitor, type Inspection } from '#boot';
import type { LiveBean, MonitoredContainer, Recipe } from '#runtime';
import type { Activity, CacheData, Model } from '../data.js';
import { modelOf } from '../model.js';
import type { Recording } from '../options.js';
import { CallTrees } from './call-trees.js';
import { EventLog } from './event-log.js';
import { LiveContexts } from './live-contexts.js';
import { MethodRecorder } from './method-recorder.js';

const SLOWEST_MODULES = 100;

type BootFacts = Pick<Inspection, 'root' | 'stopwatch' | 'timings' | 'files' | 'findings'>;

/** Hears from one container, and tells the page. */
export class Recorder implements BootMonitor {
  model: Model | undefined;
  readonly #recording: Recording;
  readonly #onClose: () => Promise<void>;
  readonly #trees: CallTrees;
  readonly #events: EventLog;
  readonly #contexts = new LiveContexts();
  readonly #modules: Activity['modules'][number][] = [];
  readonly #creations: Activity['creations'][number][] = [];
  #boot!: BootFacts;
  #container: MonitoredContainer | undefined;

  constructor(recording: Recording, onClose: () => Promise<void>) {
    this.#recording = recording;
    this.#onClose = onClose;
    this.#trees = new CallTrees(recording);
    this.#events = new EventLog(recording, this.#trees);
  }

  analysed(analysis: Inspection): void {
    if (this.model)
      throw new SinterError(
        'invalid-argument',
        'This probe has been given to a container before.\nCall probe() once for each.',
      );
    this.model = modelOf(analysis);
    const { root, stopwatch, timings, files, findings } = analysis;
    this.#boot = { root, stopwatch, timings, files, findings };
  }

  loading(file: string): () => void {
    const start = performance.now();
    return () => this.#modules.push({ file, time: performance.now() - start });
  }

  starting(container: MonitoredContainer): void {
    this.#container = container;
    const destroy = (): Promise<void> => {
      this.#trees.stop();
      this.#events.stop();
      return this.#onClose();
    };
    container.afterClose([destroy]);
  }

  recipe(live: LiveBean, recipe: Recipe): Recipe {
    const { bean, host } = live;
    const { excludes, invocations, values } = this.#recording;
    const records = invocations > 0 && !excludes(bean.label, `${bean.file ?? ''}#${bean.label}`);
    // A dependent may end up in a stored session, which takes only objects with their class's own prototype.
    const mayBeStored = live.dependent && this.#container?.sessionStore?.storesState;
    const methods =
      records && !mayBeStored && bean.kind === 'class' && bean.role !== 'extension'
        ? new MethodRecorder(bean, host.vocabulary.types.shapeOf(bean.type.id).methods, this.#trees, values)
        : undefined;
    const tally = { bean: bean.index, count: 0, slowest: 0 };
    this.#creations.push(tally);
    return {
      create: (creation) => {
        this.#contexts.noteCreation(live);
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
        return records
          ? this.#trees.nest(this.#trees.begin('creation', bean.label, bean.index), create)
          : create();
      },
    };
  }

  firing<R>(event: EventDescription, payload: unknown, async: boolean, fire: () => R): R {
    return this.#events.firing(event, payload, async, fire);
  }

  notifying<R>(event: EventDescription, payload: unknown, observer: Observer, notify: () => R): R {
    return this.#events.notifying(event, payload, observer, notify);
  }

  activity(): Activity {
    const { root, stopwatch, timings, files, findings } = this.#boot;
    const container = this.#container;
    const zero = stopwatch.spans[0]!.start;
    const listed = (severity: 'error' | 'warning', found: typeof findings.problems): Activity['problems'] =>
      inSourceOrder(found).map((problem) => ({ severity, text: formatProblem(problem, root) }));
    return {
      state: container ? (container.closed ? 'closed' : 'running') : 'static',
      problems: [...listed('error', findings.problems), ...listed('warning', findings.warnings)],
      files,
      phases: stopwatch.spans.map(({ phase, start, end }) => ({
        label: phase,
        start: start - zero,
        end: end - zero,
      })),
      tasks: timings.map(({ kind, thread, items, start, end }) => ({
        label: kind,
        thread,
        items,
        start: start - zero,
        end: end - zero,
      })),
      modules: this.#modules.toSorted((a, b) => b.time - a.time).slice(0, SLOWEST_MODULES),
      creations: this.#creations.filter(({ count }) => count > 0).sort((a, b) => b.slowest - a.slowest),
      caches: container
        ? [
            describeCache('Bean resolution', container.resolver.cache.statistics()),
            describeCache('Observer resolution', container.events.resolver.cache.statistics()),
          ]
        : [],
      scopes: this.#contexts.describe(this.#recording.values, (live) => Object.is(live.host, container)),
      calls: this.#trees.roots.newestFirst(),
      events: this.#events.events.newestFirst(),
    };
  }
}

function describeCache(name: string, statistics: CacheStatistics): CacheData {
  const { max, evictions } = statistics;
  // Each eviction was of one entry, so this many would have held them all.
  const enough = 2 ** Math.ceil(Math.log2(max + evictions));
  const advice = `It has been full, and dropped answers that may have to be worked out again. Raise resolution.cacheSize from ${max}: ${enough} would have held them all.`;
  return { name, ...statistics, advice: evictions > 0 ? advice : undefined };
}
