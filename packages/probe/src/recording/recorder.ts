import { SinterError } from '#api';
import { Lifetime } from '#contexts';
import type { Observer } from '#model';
import type { CacheStatistics, EventDescription } from '#resolution';
import {
  formatProblem,
  inSourceOrder,
  type Analysis,
  type Boot,
  type Engine,
  type LiveBean,
  type Monitor,
  type Recipe,
} from '#runtime';
import type { Activity, CacheData, Model } from '../data.js';
import { modelOf } from '../model.js';
import type { Recording } from '../options.js';
import { CallTrees } from './call-trees.js';
import { EventLog } from './event-log.js';
import { LiveContexts } from './live-contexts.js';
import { MethodRecorder } from './method-recorder.js';

const SLOWEST_MODULES = 100;

type BootFacts = Pick<Boot, 'root' | 'stopwatch'> &
  Pick<Boot['executor'], 'timings'> &
  Pick<Boot['sources'], 'files'> &
  Pick<Boot['sources']['workspace'], 'findings'>;

/** Hears from one container, and tells the page. */
export class Recorder implements Monitor {
  model: Model | undefined;
  readonly #recording: Recording;
  readonly #onClose: () => Promise<void>;
  readonly #trees: CallTrees;
  readonly #events: EventLog;
  readonly #contexts = new LiveContexts();
  readonly #modules: Activity['modules'][number][] = [];
  readonly #creations: Activity['creations'][number][] = [];
  #boot!: BootFacts;
  #engine: Engine | undefined;

  constructor(recording: Recording, onClose: () => Promise<void>) {
    this.#recording = recording;
    this.#onClose = onClose;
    this.#trees = new CallTrees(recording);
    this.#events = new EventLog(recording, this.#trees);
  }

  analysed(analysis: Boot & Analysis): void {
    if (this.model)
      throw new SinterError(
        'invalid-argument',
        'This probe has been given to a container before.\nCall probe() once for each.',
      );
    this.model = modelOf(analysis);
    const { root, stopwatch, executor, sources } = analysis;
    this.#boot = {
      root,
      stopwatch,
      timings: executor.timings,
      files: sources.files,
      findings: sources.workspace.findings,
    };
  }

  loading(file: string): () => void {
    const start = performance.now();
    return () => this.#modules.push({ file, time: performance.now() - start });
  }

  starting(engine: Engine): void {
    this.#engine = engine;
    const destroy = (): Promise<void> => {
      this.#trees.stop();
      this.#events.stop();
      return this.#onClose();
    };
    new Lifetime(engine.afterClose).hold(this, { destroy });
  }

  recipe(live: LiveBean, recipe: Recipe): Recipe {
    const { bean, engine } = live;
    const { excludes, invocations, values } = this.#recording;
    const records = invocations > 0 && !excludes(bean.label, `${bean.file ?? ''}#${bean.label}`);
    // A dependent may end up in a stored session, which takes only objects with their class's own prototype.
    const mayBeStored = live.dependent && engine.plan.sessionStore?.storesState;
    const methods =
      records && !mayBeStored && bean.kind === 'class' && bean.role !== 'extension'
        ? new MethodRecorder(
            bean,
            engine.plan.vocabulary.types.shapeOf(bean.type.id).methods,
            this.#trees,
            values,
          )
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
    const engine = this.#engine;
    const zero = stopwatch.spans[0]!.start;
    const listed = (severity: 'error' | 'warning', found: typeof findings.problems): Activity['problems'] =>
      inSourceOrder(found).map((problem) => ({ severity, text: formatProblem(problem, root) }));
    return {
      state: engine ? (engine.closed ? 'closed' : 'running') : 'static',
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
      caches: engine
        ? [
            describeCache('Bean resolution', engine.plan.resolver.cache.statistics()),
            describeCache('Observer resolution', engine.events.resolver.cache.statistics()),
          ]
        : [],
      scopes: this.#contexts.describe(this.#recording.values, (live) => live.engine === engine),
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
