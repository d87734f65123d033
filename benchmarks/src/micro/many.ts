// Programs with many classes. V8 inlines a call that only ever sees one class, which no large app has.
import type { Scale } from '../scale.js';

export function classesAt({ tiny }: Scale): number {
  return tiny ? 4 : 200;
}

export function times(count: number, write: (index: number) => string, separator = '\n'): string {
  return Array.from({ length: count }, (_, index) => write(index)).join(separator);
}

/** Each has a method of its own that adds to a field. */
export function counters(count: number, onClass = '', onMethod = ''): string {
  return times(
    count,
    (index) =>
      `${onClass} export class Counter${index} { count = 0; ${onMethod} add(amount: number): number { return (this.count += amount); } }`,
  );
}

/** Calls each of `all` in turn. `counts` are further numbers that must go up by one with each round. */
export function callEach(count: number, counts = '[]'): string {
  return `measureCalls(() => { for (const each of all) each.add(1); }, () => [...all.map((each) => each.count), ...${counts}], ${count})`;
}

export const HARNESS = "import { measureAwaited, measureCalls } from './harness.js';";
export const BOOT = 'const container = await createContainer({ root: import.meta.url });';

export function lookUpEach(count: number): string {
  return `const all = [${times(count, (index) => `container.get(Counter${index})`, ', ')}];`;
}
