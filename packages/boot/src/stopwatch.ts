import { BOOT_PHASE } from '#runtime';

const PHASES = [
  'configure',
  'scan',
  'link',
  'plan',
  'extensions',
  'define',
  'resolve',
  'cleanup',
  'validate',
  'load',
  'start',
];

/** Times the phases of a boot. */
export class Stopwatch {
  /** Milliseconds, in the order of a boot. A phase that is skipped stays at 0. */
  readonly phases: Record<string, number> = Object.fromEntries(PHASES.map((phase) => [phase, 0]));
  /** Each stretch of a phase, on the clock of `performance.now()`. */
  readonly spans: { phase: string; start: number; end: number }[] = [];

  add(phase: string, start: number, milliseconds: number): void {
    this.spans.push({ phase, start, end: start + milliseconds });
    this.phases[phase] = Math.round(((this.phases[phase] ?? 0) + milliseconds) * 100) / 100;
    if (BOOT_PHASE.hasSubscribers) BOOT_PHASE.publish({ phase, start, duration: milliseconds });
  }

  async time<R>(phase: string, work: () => R | Promise<R>): Promise<R> {
    const start = performance.now();
    try {
      return await work();
    } finally {
      this.add(phase, start, performance.now() - start);
    }
  }
}
