import type { Row } from './rounds.js';
import type { Summary } from './statistics.js';
import type { Verdict } from './verdicts.js';

export function formatScenario(title: string, rows: readonly Row[], verdicts: readonly Verdict[]): string {
  const units = Object.keys(rows[0]?.metrics ?? {});
  const header = ['', ...units.flatMap((unit) => [`median ${unit}`, 'min-max'])];
  const body = rows.map(({ name, metrics }) => [name, ...Object.values(metrics).flatMap(cellsOf)]);
  const blocks = [`### ${title}`, table(header, body), verdicts.map(formatVerdict).join('\n')];
  return `${blocks.join('\n\n').trimEnd()}\n`;
}

function cellsOf({ median, min, max }: Summary): string[] {
  return [median.toFixed(0), `${min.toFixed(0)}-${max.toFixed(0)}`];
}

function formatVerdict({ target, ratio, outcome }: Verdict): string {
  const bound = 'atMost' in target ? `at most ${target.atMost}` : `at least ${target.atLeast}`;
  const verdict = outcome === 'other size' ? '' : `: **${outcome}**`;
  const measured = `${target.numerator} / ${target.denominator}, ${target.metric}: ${ratio.toFixed(2)}`;
  return `- ${measured} (target at ${target.beans} beans: ${bound})${verdict}`;
}

/** Padded, so that it reads as well in a terminal. */
function table(header: readonly string[], body: readonly (readonly string[])[]): string {
  const widths = header.map((_, column) =>
    Math.max(...[header, ...body].map((row) => row[column]?.length ?? 0)),
  );
  const line = (row: readonly string[]): string =>
    `| ${widths.map((width, column) => (row[column] ?? '')[column === 0 ? 'padEnd' : 'padStart'](width)).join(' | ')} |`;
  const rule = widths.map((width, column) => (column === 0 ? '-' : ':').padStart(width, '-'));
  return [header, rule, ...body].map(line).join('\n');
}
