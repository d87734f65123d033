import type { Results } from '../results.js';
import { COMPARISONS, comparisonTable } from './comparisons.js';

export const README = 'README.md';

/** Replaces the table that stands between the README's two `figures` comments. */
export function withFigures(readme: string, results: Results): string {
  const headlines = COMPARISONS.filter(({ isHeadline }) => isHeadline);
  return readme.replace(
    /(<!-- figures\b.*-->\n)[^]*?(<!-- \/figures -->)/,
    (_, start: string, end: string) => `${start}\n${comparisonTable(results, headlines)}\n\n${end}`,
  );
}
