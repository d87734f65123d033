import { availableParallelism } from 'node:os';
import { LARGE, runsAt } from '../scale.js';
import type { Scenario, Target, Trial } from '../scenario.js';
import { sweepEntrant } from '../sweeps/entrant.js';
import { beanFiles, shop, type Subject } from '../sweeps/subjects.js';

export const SCAN = 'scan ms';

const cores = Math.max(2, availableParallelism());
const MAIN = ['AUTO', 'NONE', `FIXED-${cores}`];
const ALL = [...MAIN, `FIXED-${2 * cores}`, 'SINGLE_THREAD', 'FIXED_TIMEOUT', 'COMMON'];

export const pool: Scenario = {
  name: 'pool',
  title: 'Pool type and size',
  about:
    "A scan with no index, under each `executor.threadPoolType`; the number after `FIXED` is `threadPoolSize`. The generated projects are uncompiled bean files without business methods. `scan ms` is the report's `scan` phase, `with link` adds the `link` phase, and `threads` is how many workers were started. The largest projects get fewer settings.",
  trials(scale) {
    const subjects = (scale.tiny ? [40] : [500, 5000, 20_000, 60_000]).map(beanFiles);
    return [shop, ...subjects].map((subject) =>
      trial(
        subject,
        subject.size >= LARGE || (scale.tiny && subject === shop) ? MAIN : ALL,
        runsAt(scale, subject.size),
        subject === subjects.at(-1),
      ),
    );
  },
};

function trial(subject: Subject, settings: readonly string[], runs: number, largest: boolean): Trial {
  const entrants = settings.map((name) => {
    const [type = '', size] = name.split('-');
    const env = {
      SINTER_EXECUTOR_THREAD_POOL_TYPE: type,
      ...(size && { SINTER_EXECUTOR_THREAD_POOL_SIZE: size }),
    };
    return sweepEntrant(subject, {
      name,
      env,
      program: 'sweep-scan',
      index: 'none',
      seconds: 0.35 + subject.size / 6000,
    });
  });
  const targets: Target[] = [
    { metric: SCAN, of: 'AUTO', against: settings.slice(1), rule: 'at most', bound: 1.1 },
  ];
  if (largest) targets.push({ metric: SCAN, of: 'AUTO', against: ['NONE'], rule: 'faster by', bound: 1.25 });
  if (subject.size === 5000)
    targets.push({ metric: SCAN, of: `FIXED-${cores}`, against: ['NONE'], rule: 'faster by', bound: 1.2 });
  return { label: subject.label, runs, entrants, targets };
}
