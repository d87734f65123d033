import { readFileSync } from 'node:fs';
import type { Environment } from '../environment.js';
import type { Results } from '../results.js';
import { scenarios } from '../scenarios/index.js';
import { judge } from '../verdicts.js';
import { barChart } from './chart.js';
import { headlines } from './headlines.js';
import { trialTable, verdictTable } from './tables.js';
import { threadFindings } from './threads.js';

export const PAGE = 'docs/performance.md';
export const CHARTS = 'docs/performance';

/** The page and its charts, by path. */
export function renderPage(results: Results): Record<string, string> {
  const files: Record<string, string> = {};
  const sections = scenarios.flatMap(({ name, title, about }) => {
    const trials = results[name]?.trials;
    if (!trials) return [`## ${title}`, about, `Not measured: run \`npm run bench -- --scenarios ${name}\`.`];
    const blocks = trials.flatMap((trial, index) => {
      if (trial.rows.length < 3 || (index > 0 && trial.targets.length === 0)) return [trialTable(trial)];
      const chart = `${name}-${trial.label.replaceAll(',', '').replace(/\W+/g, '-').toLowerCase()}.svg`;
      files[`${CHARTS}/${chart}`] = barChart(trial);
      return [`![Chart of the table below](performance/${chart})`, trialTable(trial)];
    });
    return [`## ${title}`, `${about} Scenario: \`${name}\`.`, ...blocks];
  });

  const opening = headlines(results);
  for (const [name, chart] of Object.entries(opening.charts)) files[`${CHARTS}/${name}`] = chart;

  const parts: Record<string, string> = {
    headlines: opening.text,
    targets: targets(results),
    scenarios: sections.join('\n\n'),
    threads: threadFindings(results).join('\n'),
    environment: environments(results),
  };
  const template = readFileSync(new URL('template.md', import.meta.url), 'utf8');
  files[PAGE] = template.replace(/<!-- (\w+) -->/g, (marker, name: string) => parts[name] ?? marker);
  return files;
}

function targets(results: Results): string {
  const measured = scenarios.map(({ name, title }) => ({ title, trials: results[name]?.trials ?? [] }));
  const verdicts = measured.flatMap(({ trials }) =>
    trials.flatMap((trial) => judge(trial.targets, trial.rows)),
  );
  if (verdicts.length === 0) return 'No target has been measured.';
  const met = verdicts.filter((verdict) => verdict.met).length;
  const absent = scenarios.filter(({ name }) => !results[name]).map(({ name }) => `\`${name}\``);
  const note = absent.length > 0 ? ` Not measured: ${absent.join(', ')}.` : '';
  return `Sinter meets ${met} of these ${verdicts.length} targets and misses ${verdicts.length - met}.${note}\n\n### Missed\n\n${verdictTable(measured, false)}\n\n### Met\n\n${verdictTable(measured, true)}`;
}

function environments(results: Results): string {
  const groups = new Map<string, string[]>();
  for (const [name, { environment }] of Object.entries(results)) {
    const text = describe(environment);
    groups.set(text, [...(groups.get(text) ?? []), `\`${name}\``]);
  }
  return [...groups]
    .map(([text, names]) => `${groups.size > 1 ? names.join(', ') : 'All scenarios'}: ${text}`)
    .join('\n\n');
}

function describe({ date, cores, cpu, memoryGiB, platform, node, versions }: Environment): string {
  const packages = Object.entries(versions).map(([name, version]) => `\`${name}\` ${version}`);
  return `measured on ${date} with ${cores} cores of ${cpu}, ${memoryGiB} GiB, ${platform} and Node ${node}. Packages: ${packages.join(', ')}.`;
}
