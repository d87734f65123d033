// The few comparisons that a user chooses by, under labels that need no key.
import { THROUGHPUT } from '../http/entrant.js';
import { START_CPU } from '../real-app/server.js';
import type { Results } from '../results.js';
import { judge } from '../verdicts.js';
import { table } from './tables.js';

export interface Comparison {
  /** What is measured, with each of Sinter's settings. */
  readonly subject: string;
  readonly rival: string;
  readonly scenario: string;
  /** The position of the table among the scenario's trials. */
  readonly trial: number;
  readonly metric: string;
  /** Sinter's entrant, and then its rivals, of which the fastest counts. */
  readonly entrants: readonly [string, ...string[]];
  /** Whether the README repeats it. */
  readonly isHeadline?: true;
}

const REAL_APP = { scenario: 'real-app', trial: 0, metric: START_CPU, isHeadline: true } as const;
const ALL_NEEDED = { scenario: 'boot-built', trial: 0, metric: 'ms' } as const;
const HTTP = { scenario: 'http', trial: 0, metric: THROUGHPUT } as const;
const CONTAINERS = ['inversify', 'tsyringe', 'awilix', 'typed-inject', 'inferdi'];

export const COMPARISONS: readonly Comparison[] = [
  {
    ...REAL_APP,
    subject: 'Start of the realistic NestJS app, `--defer --warm-up`',
    rival: "tsc's output",
    entrants: ['sinter-defer-warm-up', 'tsc'],
  },
  {
    ...REAL_APP,
    subject: 'The same',
    rival: "tsc's output, with Node's compile cache",
    entrants: ['sinter-defer-warm-up', 'tsc-cached'],
  },
  {
    ...REAL_APP,
    subject: 'The same',
    rival: "An esbuild bundle, with Node's compile cache",
    entrants: ['sinter-defer-warm-up', 'esbuild-cached'],
  },
  {
    ...ALL_NEEDED,
    trial: 1,
    subject: 'Boot of 5,000 beans, 4% needed, built, `lazy` loading',
    rival: 'NestJS, bundled, with a code cache',
    entrants: ['sinter-built', 'nestjs-cached'],
    isHeadline: true,
  },
  {
    ...ALL_NEEDED,
    subject: 'Boot of 5,000 beans, all needed, built',
    rival: 'NestJS, bundled, with a code cache',
    entrants: ['sinter-built', 'nestjs-cached'],
    isHeadline: true,
  },
  {
    ...ALL_NEEDED,
    subject: 'The same, `--warm-up`',
    rival: 'The fastest of five other containers, likewise',
    entrants: ['sinter-built-warmed', ...CONTAINERS.map((name) => `${name}-cached`)],
    isHeadline: true,
  },
  {
    ...ALL_NEEDED,
    subject: 'The same, `--warm-up`',
    rival: 'Wiring by hand, likewise',
    entrants: ['sinter-built-warmed', 'no-container-cached'],
    isHeadline: true,
  },
  {
    ...HTTP,
    subject: 'Fastify with three request-scoped beans',
    rival: "NestJS's request scope",
    entrants: ['sinter', 'nestjs-request-scope'],
    isHeadline: true,
  },
  {
    ...HTTP,
    subject: 'The same',
    rival: '`AsyncLocalStorage` by hand',
    entrants: ['sinter', 'async-local-storage'],
  },
  {
    scenario: 'boot-source',
    trial: 0,
    metric: 'ms',
    subject: 'From a saved method to an answer, 5,000 beans, `sinter dev`',
    rival: 'A restart under tsx, with no container',
    entrants: ['sinter-dev', 'no-container-tsx'],
  },
  {
    scenario: 'build-time',
    trial: 0,
    metric: 'ms',
    subject: '`sinter build` of 5,000 beans, on a clean checkout',
    rival: 'esbuild, on the hand-wired app',
    entrants: ['sinter-build', 'esbuild'],
  },
];

/** A comparison that has not been measured is left out. */
export function comparisonTable(results: Results, comparisons: readonly Comparison[]): string {
  const body = comparisons.flatMap(({ subject, rival, scenario, trial, metric, entrants }) => {
    const [of, ...against] = entrants;
    const rule = metric === THROUGHPUT ? 'at least' : 'faster by';
    const rows = results[scenario]?.trials[trial]?.rows ?? [];
    return judge([{ metric, of, against, rule, bound: 1 }], rows).map(({ measured }) => [
      subject,
      rival,
      inWords(measured.median),
    ]);
  });
  return table(['Sinter', 'Against', 'Sinter is'], body, 'left');
}

function inWords(speedUp: number): string {
  const factor = Math.max(speedUp, 1 / speedUp).toFixed(1);
  if (factor === '1.0') return 'level';
  return speedUp > 1 ? `${factor} times as fast` : `**${factor} times as slow**`;
}
