import type { TrialResult } from '../results.js';
import type { Target } from '../scenario.js';
import { summarise, type Summary } from '../statistics.js';
import { judge, type Verdict } from '../verdicts.js';

export interface Titled {
  readonly title: string;
  readonly trials: readonly TrialResult[];
}

export function trialTable({ label, runs, rows }: TrialResult): string {
  const units = Object.keys(rows[0]?.metrics ?? {});
  const body = rows.map(({ name, metrics }) => [
    name,
    ...units.map((unit) => withSpread(summarise(metrics[unit] ?? []))),
  ]);
  return table([`${label}, ${runs} ${runs === 1 ? 'run' : 'runs'}`, ...units], body, 'right');
}

/** Every target, or those that were `met`, or were not. Empty if there is none. */
export function verdictTable(scenarios: readonly Titled[], met?: boolean): string {
  const body = scenarios.flatMap(({ title, trials }) =>
    trials.flatMap(({ label, targets, rows }) =>
      judge(targets, rows)
        .filter((verdict) => met !== !verdict.met)
        .map((verdict) => [
          `${title}: ${label}`,
          claim(verdict),
          boundOf(verdict.target),
          withSpread(verdict.measured),
          outcome(verdict),
        ]),
    ),
  );
  return body.length === 0
    ? ''
    : table(['Scenario', 'Comparison', 'Target', 'Measured', 'Verdict'], body, 'left');
}

function claim({ target: { of, against, metric, rule }, rival }: Verdict): string {
  const other = against.length > 1 ? `${rival} (best of ${against.length})` : rival;
  if (rule === 'faster by') return `speed-up of ${of} over ${other}`;
  return `${of} ${rule === 'over by' ? '−' : '÷'} ${other}, ${metric}`;
}

function boundOf({ rule, bound }: Target): string {
  return `${rule === 'at most' || rule === 'over by' ? '≤' : '≥'} ${figure(bound)}`;
}

function outcome({ met, roundsMet, measured }: Verdict): string {
  const rounds = measured.values.length;
  const agreeing = met ? roundsMet : rounds - roundsMet;
  return `${met ? 'met' : '**missed**'}${agreeing < rounds ? `, in ${agreeing} of ${rounds} rounds` : ''}`;
}

function withSpread({ median, min, max }: Summary): string {
  return figure(min) === figure(max) ? figure(median) : `${figure(median)} (${figure(min)}–${figure(max)})`;
}

export function figure(value: number): string {
  return value.toLocaleString(
    'en-US',
    Math.abs(value) >= 100 ? { maximumFractionDigits: 0 } : { maximumSignificantDigits: 3 },
  );
}

/** Padded, so that it reads as well in a terminal. */
export function table(
  header: readonly string[],
  body: readonly (readonly string[])[],
  align: 'left' | 'right',
): string {
  const widths = header.map((_, column) =>
    Math.max(3, ...[header, ...body].map((row) => row[column]?.length ?? 0)),
  );
  const left = (column: number): boolean => column === 0 || align === 'left';
  const line = (row: readonly string[]): string =>
    `| ${widths.map((width, column) => (row[column] ?? '')[left(column) ? 'padEnd' : 'padStart'](width)).join(' | ')} |`;
  const rule = widths.map((width, column) => (left(column) ? '-' : ':').padStart(width, '-'));
  return [header, rule, ...body].map(line).join('\n');
}
