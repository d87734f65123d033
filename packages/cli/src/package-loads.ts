// Puts into words why a built app loads a package while it starts.
import type { LoadReason, PackageAtStart, StartReport } from '#build';
import { formatLocation } from '#model';
import { paint, table } from './terminal.js';

const SHOWN = 5;

const REASONS: Readonly<Record<LoadReason, string>> = {
  effect: 'is imported for its effect',
  use: "is used by the module's top-level code",
  export: 'is exported again',
  form: 'is required in a form that cannot wait',
  awaits: 'has a top-level await',
  polyfill: 'imports another package for its effect',
  setting: 'is named in build.eager',
  beans: 'may have beans',
  used: 'is first used while the app starts',
  call: 'is loaded by a call while the app starts',
  'not-deferred': 'is imported, and not deferred',
};

function costOf({ bytes, ms }: PackageAtStart): string {
  return ms === undefined ? `${Math.ceil(bytes / 1000)} kB` : `${ms.toFixed(0)} ms`;
}

/** The lines with which a build names the packages that cost its start most. */
export function listCostliest({ packages }: StartReport): string[] {
  const shown = packages
    .filter(({ through, bytes, ms }) => through.length === 0 && (ms ?? bytes) > 0)
    .slice(0, SHOWN);
  if (shown.length === 0) return [];
  const rows = shown.map((each) => [each.name, costOf(each), formatLocation(each.at), REASONS[each.reason]]);
  return ['The packages that cost the start most. "sinter why <package>" explains each:', table(rows, '  ')];
}

/** Undefined if the build has no such package. */
export function explainPackage(
  name: string,
  report: StartReport,
): { data: object; text: string } | undefined {
  const loaded = report.packages.find((each) => each.name === name);
  if (loaded) {
    const { imports, through, reason, at } = loaded;
    const steps = [...imports.map((each) => formatLocation(each)), ...through, name];
    const text = [
      `${paint('bold', name)} loads at the start, and costs ${costOf(loaded)}.`,
      steps.map((step, index) => `  ${index > 0 ? '-> ' : ''}${step}`).join('\n'),
      `${through[0] ?? name} ${REASONS[reason]}, at ${formatLocation(at)}.`,
    ];
    return { data: { package: { ...loaded, atStart: true } }, text: text.join('\n\n') };
  }
  const later = report.later.find((each) => each.name === name);
  if (!later) return undefined;
  const verdict = report.measured
    ? 'did not load while the app started'
    : "is not loaded by any module's top-level code";
  const lines = [
    `${paint('bold', name)} ${verdict}.`,
    ...later.imports.map((each) => `  It waits for its first use in ${formatLocation(each)}.`),
    ...(report.measured ? [] : ['Build with --warm-up to see whether the app uses it while it starts.']),
  ];
  return { data: { package: { ...later, atStart: false } }, text: lines.join('\n') };
}
