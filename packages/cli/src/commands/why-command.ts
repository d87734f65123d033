import { existsSync } from 'node:fs';
import { join, relative, resolve } from 'node:path';
import { SinterError } from '#api';
import { codeResolverOf } from '#discovery';
import { formatLocation } from '#model';
import type { Command } from '../command.js';
import { explain, type Explanation } from '../explanations.js';
import { ENVIRONMENT_OPTIONS } from '../environment.js';
import { describeProject } from '../inspection.js';
import { loadBuild } from '../load-build.js';
import { unknownBean } from '../naming.js';
import { explainPackage } from '../package-loads.js';
import { paint, table, withProgress } from '../terminal.js';

export const whyCommand: Command = {
  name: 'why',
  operands: ['bean'],
  summary: 'Explains what keeps a bean or why it is not there, or what makes a built app load a package.',
  options: {
    out: { value: 'dir', summary: "The built directory, for a package. Default: the project's build." },
    ...ENVIRONMENT_OPTIONS,
  },
  async run({ root, operands, options }) {
    const wanted = operands[0]!;
    const out = options.out === undefined ? join(root, 'build') : resolve(String(options.out));
    const report = existsSync(out) ? loadBuild().readStartReport(out) : undefined;
    const asPackage = report && explainPackage(wanted, report);
    if (asPackage && !report.container) return asPackage;
    const inspection = await describeProject(root);
    const matches = await withProgress(`Looking for ${wanted}...`, () => explain(wanted, inspection));
    if (matches.length > 0) return { data: { matches }, text: matches.map(describe).join('\n\n') };
    if (asPackage) return asPackage;
    if (!report && codeResolverOf(root).findPackage(root, wanted)) {
      const message = `${wanted} is a package, and ${relative('.', out)} holds no build by this version of Sinter.\nRun "sinter build" first, or name the built directory with --out.`;
      throw new SinterError('unknown-bean', message);
    }
    throw unknownBean(wanted, [
      ...inspection.beans.map(({ label }) => label),
      ...inspection.classes.map(({ name }) => name),
    ]);
  },
};

function describe(explanation: Explanation): string {
  const { name, file, status, reason, path = [] } = explanation;
  const place = file === undefined ? '' : ` (${formatLocation(explanation)})`;
  const state = paint(status === 'kept' ? 'green' : 'yellow', status.replaceAll('-', ' '));
  const heading = `${paint('bold', name)}${place} is ${state}: ${reason}.`;
  const steps = path.map((step) => [
    step.via ? `-> ${step.name}` : step.name,
    paint('dim', formatLocation(step)),
    step.via ?? '',
  ]);
  return path.length > 1 ? `${heading}\n\n${table(steps, '  ')}` : heading;
}
