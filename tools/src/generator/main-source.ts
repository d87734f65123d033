import type { App } from './app.js';
import type { Flavour } from './flavour.js';
import { importValue, MAIN, METER } from './layout.js';

/** The last line that a generated app prints. */
export interface Epilogue {
  readonly peakBytes: number;
  /** The heap after a full collection, if Node was given `--expose-gc`. */
  readonly retainedBytes?: number;
  /** The container's own account of the run, where it gives one. */
  readonly report?: unknown;
}

/**
 * The question comes from the command line, so every endpoint stays reachable whichever is asked: a
 * container can save work on `few` by being lazy, but not by removing beans.
 */
export function mainSource(app: App, flavour: Flavour): string[] {
  const { setup, lookup, report } = flavour.main(app);
  const { all, few } = app.questions;
  return [
    ...setup,
    importValue(MAIN, 'answer', METER),
    '',
    'const endpoints = [',
    ...all.map((endpoint) => `  () => ${lookup(endpoint)},`),
    '];',
    `const few = [${few.map((endpoint) => all.indexOf(endpoint)).join(', ')}];`,
    "const asked = process.argv[2] === 'few' ? few.map((index) => endpoints[index]) : endpoints;",
    `answer(asked.map((endpoint) => endpoint().checksum())${report ? `, () => ${report}` : ''});`,
  ];
}

/** The module that counts a generated app's work and prints its `Answer` and `Epilogue`. */
export const METER_SOURCE = `import { existsSync, readFileSync, writeSync } from 'node:fs';

export interface Row {
  id: string;
  amount: number;
  tags: string[];
  updatedAt: number;
}

let instances = 0;
let touched = 0;

export function countInstance(): void {
  instances++;
}

export function digest(salt: number, parts: number[]): number {
  touched++;
  return fold(salt, parts);
}

export function answer(parts: number[], report?: () => unknown): void {
  print({ checksum: fold(0, parts), touched, instances });
  process.on('exit', () => print({ peakBytes: peakBytes(), retainedBytes: retainedBytes(), report: report?.() }));
}

function fold(salt: number, parts: number[]): number {
  return parts.reduce((sum, part) => (Math.imul(sum, 31) + part) >>> 0, salt);
}

function print(line: object): void {
  writeSync(1, JSON.stringify(line) + '\\n');
}

function retainedBytes(): number | undefined {
  if (!globalThis.gc) return undefined;
  globalThis.gc();
  globalThis.gc();
  return process.memoryUsage().heapUsed;
}

// On Linux maxRSS survives exec, so it is never below the size of the process that started this one.
function peakBytes(): number {
  const status = existsSync('/proc/self/status') ? readFileSync('/proc/self/status', 'utf8') : '';
  return 1024 * Number(/VmHWM:\\s*(\\d+)/.exec(status)?.[1] ?? process.resourceUsage().maxRSS);
}`;
