import { formatLocation } from '#model';
import type { Command } from '../command.js';
import { explain, type Explanation } from '../explanations.js';
import { ENVIRONMENT_OPTIONS } from '../environment.js';
import { describeProject } from '../inspection.js';
import { unknownBean } from '../naming.js';
import { paint, table, withProgress } from '../terminal.js';

export const whyCommand: Command = {
  name: 'why',
  operands: ['bean'],
  summary: 'Explains what keeps a bean, or why it is not there.',
  options: ENVIRONMENT_OPTIONS,
  async run({ root, operands }) {
    const wanted = operands[0]!;
    const inspection = await describeProject(root);
    const matches = await withProgress(`Looking for ${wanted}...`, () => explain(wanted, inspection));
    if (matches.length > 0) return { data: { matches }, text: matches.map(describe).join('\n\n') };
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
