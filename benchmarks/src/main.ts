import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { describeEnvironment } from './environment.js';
import { formatScenario } from './markdown.js';
import { parseOptions, USAGE, type Options } from './options.js';
import { runRounds } from './rounds.js';
import { judge } from './verdicts.js';
import { Workshop } from './workshop.js';

/** Tables go to standard output and progress to standard error. A missed target is a result, not a failure. */
async function benchmark({ beans, runs, seed, scenarios, json, keep }: Options): Promise<void> {
  const environment = describeEnvironment();
  const { node, cores, cpu } = environment;
  console.log(`Beans: ${beans}. Runs: ${runs}. Node ${node} on ${cores} cores of ${cpu}.\n`);

  const workshop = new Workshop({ beans, seed });
  const results = [];
  for (const { name, title, entrants, targets } of scenarios) {
    const rows = await runRounds(entrants, workshop, runs, (message) =>
      console.error(`[${name}] ${message}`),
    );
    const verdicts = judge(targets, rows, beans);
    console.log(formatScenario(title, rows, verdicts));
    results.push({ name, title, rows, verdicts });
  }

  mkdirSync(dirname(json), { recursive: true });
  writeFileSync(json, `${JSON.stringify({ environment, beans, runs, seed, scenarios: results }, null, 2)}\n`);
  console.error(`Results: ${json}`);
  // Not in a `finally`: after a failure, the app that failed is the evidence.
  if (keep) console.error(`Apps: ${workshop.directory}`);
  else workshop.remove();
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
