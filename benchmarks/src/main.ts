import { readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { writeProject } from 'tools/project';
import { describeEnvironment } from './environment.js';
import { REPOSITORY, runNode } from './node.js';
import { parseOptions, USAGE, type Options } from './options.js';
import { CHARTS, DETAILS, PAGE, renderPages } from './page/page.js';
import { README, withFigures } from './page/readme.js';
import { trialTable, verdictTable } from './page/tables.js';
import { readResults, type Results, type TrialResult } from './results.js';
import { runRounds } from './rounds.js';
import type { Trial } from './scenario.js';
import { WORK_DIRECTORY, Workshop } from './workshop.js';

const RESULTS = 'benchmarks/results.json';

/** Tables go to standard output and progress to standard error. A missed target is a result, not a failure. */
async function benchmark({ action, publish, plan }: Options): Promise<void> {
  const root = publish ? REPOSITORY : join(WORK_DIRECTORY, 'draft');
  const results = publish || action === 'page' ? readResults(join(root, RESULTS)) : {};
  if (action === 'page') return save(root, results);
  if (action !== 'prepare') printEstimate(plan);
  if (action === 'estimate') return;

  const workshop = new Workshop();
  const environment = describeEnvironment();
  const failed: string[] = [];
  for (const [index, { scenario, trials }] of plan.entries()) {
    const { name, title } = scenario;
    try {
      const measured: TrialResult[] = [];
      for (const { label, runs, targets, entrants } of trials) {
        const progress = (message: string): void =>
          console.error(
            `[${clock(process.uptime())}, ${index + 1}/${plan.length}] ${name}, ${label}: ${message}`,
          );
        const rows = await runRounds({ entrants, runs: action === 'prepare' ? 0 : runs }, workshop, progress);
        measured.push({ label, runs, targets, rows });
      }
      if (action === 'prepare') continue;
      const blocks = [
        `## ${title}`,
        ...measured.map(trialTable),
        verdictTable([{ title, trials: measured }]),
      ];
      console.log(`\n${blocks.join('\n\n').trimEnd()}\n`);
      results[name] = { environment, trials: measured };
      save(root, results);
    } catch (error) {
      // One broken scenario should not cost the rest of a long run.
      console.error(error);
      failed.push(name);
    }
  }
  if (action === 'measure') console.error(`Results: ${join(root, RESULTS)} and ${join(root, PAGE)}`);
  if (failed.length > 0) {
    console.error(`Failed, and not updated: ${failed.join(',')}`);
    process.exitCode = 1;
  }
}

function save(root: string, results: Results): void {
  rmSync(join(root, CHARTS), { recursive: true, force: true });
  writeProject(root, { [RESULTS]: `${JSON.stringify(results)}\n`, ...renderPages(results) });
  if (root !== REPOSITORY) return;
  writeProject(root, { [README]: withFigures(readFileSync(join(root, README), 'utf8'), results) });
  runNode(root, ['node_modules/oxfmt/bin/oxfmt', RESULTS, PAGE, DETAILS, README]);
}

function printEstimate(plan: Options['plan']): void {
  const secondsOf = (trials: readonly Trial[]): number =>
    trials
      .flatMap(({ runs, entrants }) => entrants.map(({ seconds }) => runs * seconds))
      .reduce((a, b) => a + b, 0);
  for (const { scenario, trials } of plan)
    console.error(`${clock(secondsOf(trials)).padStart(6)}  ${scenario.name}`);
  const total = clock(secondsOf(plan.flatMap(({ trials }) => trials)));
  console.error(`${total.padStart(6)}  in all, roughly, and more if apps must be built first\n`);
}

function clock(seconds: number): string {
  return `${Math.floor(seconds / 60)}:${String(Math.floor(seconds % 60)).padStart(2, '0')}`;
}

function readOptions(args: string[]): Options {
  try {
    return parseOptions(args);
  } catch (error) {
    console.error(`${error instanceof Error ? error.message : String(error)}\n\n${USAGE}`);
    process.exit(1);
  }
}

if (process.argv.includes('--help')) console.log(USAGE);
else await benchmark(readOptions(process.argv.slice(2)));
