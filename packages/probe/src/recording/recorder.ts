import { SinterError } from '#api';
import { inSourceOrder, listByCause, type Inspection } from '#boot';
import type { CacheStatistics } from '#resolution';
import type { MonitoredContainer } from '#runtime';
import type { Activity, CacheData, Model } from '../data.js';
import { modelOf } from '../model.js';
import type { Recording } from '../options.js';
import { ContainerRecorder, Records } from './container-recorder.js';

const SLOWEST_MODULES = 100;

type BootFacts = Pick<Inspection, 'root' | 'stopwatch' | 'timings' | 'files' | 'findings'>;

/** Hears from the root container, and tells the page. */
export class Recorder extends ContainerRecorder {
  model: Model | undefined;
  readonly #onClose: () => Promise<void>;
  #boot!: BootFacts;

  constructor(recording: Recording, onClose: () => Promise<void>) {
    super(new Records(recording));
    this.#onClose = onClose;
  }

  analysed(analysis: Inspection): void {
    if (this.model)
      throw new SinterError(
        'invalid-argument',
        'This probe has been given to a container before.\nCall probe() once for each.',
      );
    this.model = modelOf(analysis);
    for (const bean of analysis.deployment.definitions.beans) this.records.linked.add(bean);
    const { root, stopwatch, timings, files, findings } = analysis;
    this.#boot = { root, stopwatch, timings, files, findings };
  }

  override starting(container: MonitoredContainer): void {
    super.starting(container);
    this.records.trees.currentRequest = () => container.scopes.request.activation();
  }

  protected closed(): Promise<void> {
    this.records.trees.stop();
    this.records.events.stop();
    return this.#onClose();
  }

  activity(): Activity {
    const { root, stopwatch, timings, files, findings } = this.#boot;
    const { container, records } = this;
    const zero = stopwatch.spans[0]!.start;
    const listed = (severity: 'error' | 'warning', found: typeof findings.problems): Activity['problems'] =>
      listByCause(inSourceOrder(found), root, true).entries.map((text) => ({ severity, text }));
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
      modules: records.modules.toSorted((a, b) => b.time - a.time).slice(0, SLOWEST_MODULES),
      creations: records.creations.filter(({ count }) => count > 0).sort((a, b) => b.slowest - a.slowest),
      bootEvents: records.bootEvents,
      children: records.children.newestFirst(),
      caches: container
        ? [
            describeCache('Bean resolution', container.resolver.cache.statistics()),
            describeCache('Observer resolution', container.events.resolver.cache.statistics()),
          ]
        : [],
      scopes: records.contexts.describe(records.recording.values, (live) => Object.is(live.host, container)),
      calls: records.trees.roots.newestFirst(),
      events: records.events.events.newestFirst(),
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
