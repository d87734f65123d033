/** Times the phases of a boot. */
export class Stopwatch {
  /** Milliseconds, in the order in which the phases ran. */
  readonly phases: Record<string, number> = {};

  add(phase: string, milliseconds: number): void {
    this.phases[phase] = Math.round(((this.phases[phase] ?? 0) + milliseconds) * 100) / 100;
  }

  async time<R>(phase: string, work: () => R | Promise<R>): Promise<R> {
    const start = performance.now();
    try {
      return await work();
    } finally {
      this.add(phase, performance.now() - start);
    }
  }
}
