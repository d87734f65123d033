// The page's opening: the few comparisons that a user decides by, under labels that need no key.
import type { Results } from '../results.js';
import { judge } from '../verdicts.js';
import { barChart } from './chart.js';
import { figure } from './tables.js';

interface Headline {
  readonly chart: string;
  readonly title: string;
  readonly scenario: string;
  /** Its position among the scenario's trials. */
  readonly trial: number;
  /** By entrant. Sinter's is the first, and the sentence compares it with the second. */
  readonly labels: Readonly<Record<string, string>>;
}

const HEADLINES: readonly Headline[] = [
  {
    chart: 'production',
    title: 'First boot in production, using every bean',
    scenario: 'boot-built',
    trial: 0,
    labels: {
      'sinter-built': 'Sinter',
      nestjs: 'NestJS',
      inversify: 'Inversify',
      tsyringe: 'tsyringe',
      awilix: 'awilix',
      'no-container': 'No container',
    },
  },
  {
    chart: 'lazy',
    title: 'First boot in production, using 4% of the beans',
    scenario: 'boot-built',
    trial: 1,
    labels: { 'sinter-built': 'Sinter', nestjs: 'NestJS', 'no-container': 'No container' },
  },
  {
    chart: 'editing',
    title: 'From saving a file to the next answer',
    scenario: 'boot-source',
    trial: 0,
    labels: { 'sinter-dev': 'sinter dev', 'no-container-tsx': 'tsx with no container' },
  },
  {
    chart: 'requests',
    title: 'Serving with request-scoped objects',
    scenario: 'http',
    trial: 0,
    labels: {
      sinter: 'Sinter',
      'nestjs-request-scope': "NestJS's request scope",
      'nestjs-cls': 'NestJS with nestjs-cls',
      'async-local-storage': 'AsyncLocalStorage',
    },
  },
];

/** Returns the text, and the charts that it shows by their names. */
export function headlines(results: Results): { text: string; charts: Record<string, string> } {
  const charts: Record<string, string> = {};
  const blocks = HEADLINES.flatMap(({ chart, title, scenario, trial, labels }) => {
    const measured = results[scenario]?.trials[trial];
    if (!measured) return [];
    const [of = '', rival = ''] = Object.keys(labels);
    const metric = Object.keys(measured.rows[0]?.metrics ?? {})[0] ?? '';
    const rule = metric === 'ms' ? 'faster by' : 'at least';
    const [verdict] = judge([{ metric, of, against: [rival], rule, bound: 1 }], measured.rows);
    if (!verdict) return [];
    const rows = measured.rows.flatMap((row) => {
      const name = labels[row.name];
      return name === undefined ? [] : [{ ...row, name }];
    });
    charts[`${chart}.svg`] = barChart({ ...measured, label: title, rows });
    return [
      `**${title}:** ${labels[of]} is ${figure(verdict.measured.median)} times as fast as ${labels[rival]}.`,
      `![${title}](performance/${chart}.svg)`,
    ];
  });
  return { text: blocks.join('\n\n'), charts };
}
