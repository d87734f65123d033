import { readFileSync } from 'node:fs';
import type { Environment } from '../environment.js';
import type { Results } from '../results.js';
import { scenarios } from '../scenarios/index.js';
import { realApp } from '../scenarios/real-app.js';
import { judge } from '../verdicts.js';
import { barChart } from './chart.js';
import { COMPARISONS, comparisonTable } from './comparisons.js';
import { publicAppsSection, readPublicApps } from './public-apps.js';
import { trialTable, verdictTable } from './tables.js';
import { threadFindings } from './threads.js';

/** The comparisons that a user chooses by. */
export const PAGE = 'docs/performance.md';
/** Every other measurement, and the targets. */
export const DETAILS = 'benchmarks/results.md';
export const CHARTS = 'benchmarks/charts';

/** Both pages and the charts, by path. */
export function renderPages(results: Results): Record<string, string> {
  const files: Record<string, string> = {};
  const sections = scenarios
    .filter((scenario) => scenario !== realApp)
    .flatMap(({ name, title, about }) => {
      const trials = results[name]?.trials;
      if (!trials) return [`## ${title}`, about, notMeasured(name)];
      const blocks = trials.flatMap((trial, index) => {
        if (trial.rows.length < 3 || (index > 0 && trial.targets.length === 0)) return [trialTable(trial)];
        const chart = `${name}-${trial.label.replaceAll(',', '').replace(/\W+/g, '-').toLowerCase()}.svg`;
        files[`${CHARTS}/${chart}`] = barChart(trial);
        return [`![Chart of the table below](charts/${chart})`, trialTable(trial)];
      });
      return [`## ${title}`, `${about} Scenario: \`${name}\`.`, ...blocks];
    });

  const realAppTables = results[realApp.name]?.trials.map(trialTable) ?? [notMeasured(realApp.name)];
  files[PAGE] = fill('template.md', {
    comparisons: comparisonTable(results, COMPARISONS),
    realApp: [realApp.about, ...realAppTables].join('\n\n'),
    publicApps: publicAppsSection(readPublicApps()),
    machine: machines(results),
  });
  files[DETAILS] = fill('details-template.md', {
    targets: targets(results),
    scenarios: sections.join('\n\n'),
    threads: threadFindings(results).join('\n'),
    environment: environments(results),
  });
  return files;
}

function fill(template: string, parts: Readonly<Record<string, string>>): string {
  const text = readFileSync(new URL(template, import.meta.url), 'utf8');
  return text.replace(/<!-- (\w+) -->/g, (marker, name: string) => parts[name] ?? marker);
}

function notMeasured(scenario: string): string {
  return `Not measured: run \`npm run bench -- --scenarios ${scenario}\`.`;
}

function machines(results: Results): string {
  const descriptions = COMPARISONS.flatMap(({ scenario }) => results[scenario]?.environment ?? []).map(
    ({ cores, cpu, platform, node }) => `${cores} cores of ${cpu}, ${platform} and Node ${node}`,
  );
  return [...new Set(descriptions)].join('; or ') || 'not measured';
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
