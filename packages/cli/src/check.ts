import { resolve } from 'node:path';
import { groupBy, isBuiltInBean, type FrameworkPlan, type Problem } from '#model';
import { describeDependency } from '#resolution';
import { count, inSourceOrder } from '#boot';
import type { Outcome } from './command.js';
import { checkEmit } from './emit-check.js';
import { inspectProject } from './inspection.js';
import { checkKeys } from './key-check.js';
import { loadBuild } from './load-build.js';
import { listProblems, listWarnings, problemsOf } from './problems.js';
import { note, paint, table } from './terminal.js';

export interface Verdict {
  readonly problems: readonly Problem[];
  readonly warnings: readonly Problem[];
  /** The title of the framework that the application runs in. */
  readonly framework?: string;
  /** What beans take from that framework, which only its start-up can confirm. */
  readonly trusted?: readonly { readonly token: string; readonly points: readonly string[] }[];
  /** Absent where the check did not get as far as the beans. */
  readonly read?: { readonly beans: number; readonly unused: number; readonly files: readonly string[] };
}

export async function check(root: string): Promise<Verdict> {
  try {
    const inspection = await inspectProject(root);
    const { problems, findings, modules, beans, kept, frameworkPlan } = inspection;
    const generated = modules.filter(({ wiring }) => wiring).map(({ file }) => resolve(root, file));
    // With other problems there is no wiring to compare with.
    const stale =
      generated.length > 0 && problems.length === 0 ? await loadBuild().findStaleWiring(root, generated) : [];
    const emit = checkEmit(inspection);
    return {
      problems: inSourceOrder([...problems, ...stale, ...emit.problems]),
      warnings: inSourceOrder([...findings.warnings, ...emit.warnings, ...checkKeys(inspection)]),
      framework: frameworkPlan?.title,
      trusted: frameworkPlan && trustedOf(frameworkPlan),
      read: {
        beans: beans.length,
        unused: beans.length - kept.filter((bean) => !isBuiltInBean(bean)).length,
        files: modules.map(({ file }) => file),
      },
    };
  } catch (error) {
    return { problems: problemsOf(error), warnings: [] };
  }
}

function trustedOf({ needs }: FrameworkPlan): Verdict['trusted'] {
  return [...groupBy([...needs], ([bean]) => bean.label)]
    .map(([token, all]) => ({ token, points: all.flatMap(([, points]) => points.map(describeDependency)) }))
    .sort((a, b) => a.token.localeCompare(b.token));
}

const MAX_TRUSTED = 20;

function listTrusted({ framework, trusted = [] }: Verdict, all: boolean): string[] {
  const rows = trusted
    .slice(0, all ? undefined : MAX_TRUSTED)
    .map(({ token, points }) => [
      token,
      all || points.length < 3 ? points.join(', ') : `${points[0]} and ${points.length - 1} more`,
    ]);
  const rest =
    trusted.length > rows.length ? [`  Add --all to see ${trusted.length - rows.length} more.`] : [];
  return rows.length === 0
    ? []
    : [
        [`Taken on trust from ${framework}, whose start-up checks them:`, table(rows, '  '), ...rest].join(
          '\n',
        ),
      ];
}

export interface ReportOptions {
  /** Warnings count as problems. */
  readonly strict: boolean;
  readonly all: boolean;
}

/** Warnings go to stderr. */
export function reportVerdict(verdict: Verdict, root: string, { strict, all }: ReportOptions): Outcome {
  const { read, warnings, trusted } = verdict;
  const problems = strict ? inSourceOrder([...verdict.problems, ...warnings]) : verdict.problems;
  if (!strict) for (const warning of listWarnings(warnings, root, all)) note(`${warning}\n`);
  const failed = problems.length > 0;
  const among = read ? ` in ${count(read.beans, 'bean')}` : '';
  const heading = failed
    ? paint('red', `Sinter found ${count(problems.length, 'problem')}${among}.`)
    : paint('green', `No problems${among}${read?.unused ? ` (${read.unused} unused)` : ''}.`);
  return {
    data: { problems, trusted },
    text: [...listProblems(heading, problems, root, all), ...listTrusted(verdict, all)].join('\n\n'),
    failed,
  };
}
