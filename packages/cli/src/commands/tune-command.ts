import { createInterface } from 'node:readline';
import { Findings } from '#resolution';
import { CONFIG_FILE, configure, count, deploymentError, type SettingKey } from '#boot';
import { UsageError, wholeNumber, type Command, type Invocation } from '../command.js';
import { headings, note, paint, table } from '../terminal.js';
import { judge, MIN_ROUNDS, recommend, type Comparison, type Result } from '../tune/judge.js';
import { measure } from '../tune/measure.js';
import { toConfiguration } from '../tune/variants.js';

export const tuneCommand: Command = {
  name: 'tune',
  summary: 'Times the boot under other settings, and recommends those that are faster.',
  options: {
    run: { summary: "Also measures the preloader and loading. This runs the app's code many times." },
    'no-run': { summary: 'Measures only the pool, and runs no bean code.' },
    rounds: { value: 'count', summary: 'Boots of each kind. Default: 7.' },
    time: { value: 'seconds', summary: 'Stops measuring after this long. Default: 120.' },
  },
  async run(invocation) {
    const { root } = invocation;
    const wanted = wholeNumber(invocation, 'rounds', 7);
    const seconds = wholeNumber(invocation, 'time', 120);
    const findings = new Findings();
    const { settings, origins } = await configure({ root }, findings);
    if (findings.problems.length > 0) throw deploymentError(findings.problems, root);
    const runs = await mayRun(invocation);
    if (runs && settings.provided.length > 0)
      note(
        `Only your program can pass in ${settings.provided.join(', ')}. If the boot fails for that, use --no-run.`,
      );

    const samples = await measure({ root, settings, runs, rounds: wanted, seconds });
    const rounds = samples[0]!.cold.length;
    const results = judge(samples);
    const changes = recommend(results);
    const keys = Object.keys(changes) as SettingKey[];
    const configuration = toConfiguration(changes);
    const advice =
      rounds < MIN_ROUNDS
        ? [`A recommendation needs ${MIN_ROUNDS} rounds. Raise ${rounds < wanted ? '--time' : '--rounds'}.`]
        : keys.length === 0
          ? ['Keep your settings: no change gains more than the noise.']
          : [`Merge this into ${CONFIG_FILE}:`, JSON.stringify(configuration, undefined, 2)];
    for (const key of keys)
      if ((origins[key] ?? CONFIG_FILE) !== CONFIG_FILE)
        advice.push(`Unset ${origins[key]}, which overrides the file.`);
    if (changes['bootstrap.loading'] === 'lazy')
      advice.push("Lazy loading moves each module's cost to its bean's first use, which was not measured.");
    const text = [
      table([headings('Settings', 'Cold', 'Change', 'Warm', 'Change', 'Verdict'), ...results.map(toRow)]),
      `Medians of ${count(rounds, 'round')}${runs ? '' : ', up to validation'}. Cold is without an index, and ± is the noise.`,
      ...advice,
    ].join('\n\n');
    return { data: { ranCode: runs, rounds, results, configuration }, text };
  },
};

async function mayRun({ options }: Invocation): Promise<boolean> {
  if (options.run && options['no-run']) throw new UsageError('Choose one of --run and --no-run.');
  if (options['no-run']) return false;
  note(
    "Measuring the preloader and loading runs your app's code many times: module bodies, eager beans, and Startup and Shutdown observers.",
  );
  if (options.run) return true;
  if (!process.stdin.isTTY || !process.stderr.isTTY) {
    note('Pass --run to allow that. Without it, only the pool is measured.');
    return false;
  }
  const prompt = createInterface({ input: process.stdin, output: process.stderr, terminal: false });
  const reply = await new Promise<string>((resolve) => {
    prompt.once('line', resolve).once('close', () => resolve(''));
    process.stderr.write('Run it? Otherwise only the pool is measured. [y/N] ');
  });
  prompt.close();
  return /^y(?:es)?$/i.test(reply.trim());
}

function toRow({ changes, cold, warm, verdict }: Result): string[] {
  const isCurrent = verdict === 'current';
  const cells = ({ median, gain, noise }: Comparison): string[] => [
    `${median.toFixed(0)} ms`,
    isCurrent ? '' : `${gain > 0 ? '-' : '+'}${Math.abs(gain).toFixed(0)} ±${noise.toFixed(0)}`,
  ];
  const label = Object.entries(changes).map(
    ([key, value]) => `${key.split('.')[1]}=${JSON.stringify(value)}`,
  );
  return [
    isCurrent ? 'current' : label.join(' '),
    ...cells(cold),
    ...cells(warm),
    isCurrent ? '' : paint(verdict === 'faster' ? 'green' : 'dim', verdict),
  ];
}
