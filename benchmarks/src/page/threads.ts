import type { Results, TrialResult } from '../results.js';
import { SCAN } from '../scenarios/pool.js';
import { judge } from '../verdicts.js';

/** Says, from the sweeps, where threads paid and where they did not. */
export function threadFindings(results: Results): string[] {
  return [
    ...findings('Threads for a scan, against `NONE`', results['pool']?.trials, SCAN, 'NONE'),
    ...findings('Threads for the preloader, against none', results['preloader']?.trials, 'ms', 'preloader-0'),
  ];
}

function findings(
  subject: string,
  trials: readonly TrialResult[] = [],
  metric: string,
  serial: string,
): string[] {
  const groups = new Map<string, string[]>();
  for (const { label, rows } of trials) {
    const against = rows
      .filter(({ metrics }) => metrics['threads']?.some((count) => count > 0))
      .map(({ name }) => name);
    const [best] = judge([{ metric, of: serial, against, rule: 'at most', bound: 1 }], rows);
    if (!best) continue;
    const { min, max } = best.measured;
    const finding =
      min > 1
        ? 'faster in every round'
        : max < 1
          ? 'slower in every round, even at the best setting,'
          : 'no clear difference';
    groups.set(finding, [...(groups.get(finding) ?? []), min > 1 ? `${label} (\`${best.rival}\`)` : label]);
  }
  const list = new Intl.ListFormat('en-GB');
  const sentences = [...groups].map(([finding, labels]) => `${finding} on ${list.format(labels)}`);
  return sentences.length > 0 ? [`- **${subject}:** ${sentences.join('; ')}.`] : [];
}
