/** How much is measured. */
export interface Scale {
  /** Only enough to show that the suite works. */
  readonly tiny: boolean;
  /** The sizes of the boot scenarios' apps. */
  readonly beans: readonly number[];
  /** The one of them at which targets are judged. */
  readonly judgedBeans: number;
  /** In place of each trial's own number of runs. */
  readonly runs?: number;
  /** Whether all peers enter at the largest size too. */
  readonly everyone: boolean;
}

export const FULL: Scale = { tiny: false, beans: [5000, 500, 20_000], judgedBeans: 5000, everyone: false };
export const TINY: Scale = { tiny: true, beans: [20], judgedBeans: 20, runs: 1, everyone: true };

/** From this size on a run is so slow that there are fewer, with fewer entrants. */
export const LARGE = 20_000;

export function runsAt(scale: Scale, size = 0): number {
  return scale.runs ?? (size >= LARGE ? 3 : 9);
}

/** Short runs are cheap, and each of them falls wholly into one of a shared machine's fast or slow spells. */
export function shortRunsAt(scale: Scale): number {
  return scale.runs ?? 21;
}

export function counted(count: number, noun: string): string {
  return `${count.toLocaleString('en-US')} ${noun}`;
}
