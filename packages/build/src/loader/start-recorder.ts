// Under `sinter build --warm-up`, records what the app loads while it starts, and what each module costs.
import type { DeferralObserver } from './deferred.js';
import type { Target } from './host.js';
import type { LoadedModule } from './loaded-module.js';
import { LOADER } from './manifest.js';

/** What the warm-up's process hands to the build. */
export interface StartRecord {
  /** The milliseconds of each module that has run, without those of the modules that it loaded. */
  readonly times: readonly (readonly [target: Target, ms: number])[];
  /** The deferred imports that were used, each with the line of its chunk at which that happened. */
  readonly uses: readonly (readonly [place: string, specifier: string, line: number | undefined])[];
}

export class StartRecorder implements DeferralObserver {
  readonly #times = new Map<Target, number>();
  readonly #uses: StartRecord['uses'][number][] = [];
  /** The time of the work that has been measured inside the current one. */
  #nested = 0;

  get record(): StartRecord {
    return { times: [...this.#times], uses: this.#uses };
  }

  /** Opens a module, and measures that and all its later runs. */
  watch(target: Target, open: () => LoadedModule): LoadedModule {
    const module = this.#time(target, open);
    const [required, execute] = [module.required.bind(module), module.execute.bind(module)];
    module.required = (parent) => this.#time(target, () => required(parent));
    module.execute = (mayWait) => this.#time(target, () => execute(mayWait));
    return module;
  }

  used(place: string, specifier: string): void {
    const frames = new Error().stack?.split('\n').slice(1) ?? [];
    const [, line] = /\.cjs:(\d+):\d+\)?$/.exec(frames.find((frame) => !frame.includes(LOADER)) ?? '') ?? [];
    this.#uses.push([place, specifier, line === undefined ? undefined : Number(line)]);
  }

  #time<Result>(target: Target, work: () => Result): Result {
    const [outer, startedAt] = [this.#nested, performance.now()];
    this.#nested = 0;
    try {
      return work();
    } finally {
      const elapsed = performance.now() - startedAt;
      this.#times.set(target, (this.#times.get(target) ?? 0) + elapsed - this.#nested);
      this.#nested = outer + elapsed;
    }
  }
}
