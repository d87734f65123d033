import { Annotations, formatAnnotation, formatLocation, formatType, simpleName, typeIdParts } from '#model';
import { count } from '#boot';
import type { Command } from '../command.js';
import { ENVIRONMENT_OPTIONS } from '../environment.js';
import { describeProject } from '../inspection.js';
import { headings, paint, table } from '../terminal.js';

const IMPLIED = new Set<string>([Annotations.Any, Annotations.Default]);

export const beansCommand: Command = {
  name: 'beans',
  summary: 'Lists the beans, and marks those that the boot would remove.',
  options: ENVIRONMENT_OPTIONS,
  async run({ root }) {
    const { beans, kept } = await describeProject(root);
    const isKept = new Set(kept);
    const rows = beans.map((bean) => [
      bean.label,
      simpleName(bean.scope),
      bean.qualifiers
        .filter(({ id }) => !IMPLIED.has(id))
        .map(formatAnnotation)
        .join(' '),
      bean.types
        .map(formatType)
        .filter((name) => name !== bean.label)
        .join(', '),
      paint('dim', formatLocation(bean)),
      isKept.has(bean) ? '' : paint('yellow', 'removed'),
    ]);
    const listed = beans.map((bean) => ({
      name: bean.label,
      file: bean.file,
      line: bean.line,
      scope: simpleName(bean.scope),
      qualifiers: bean.qualifiers.map(({ id }) => simpleName(id)),
      removed: !isKept.has(bean),
      types: bean.types.map((type) => typeIdParts((type.written ?? type).id)),
    }));
    const total = `${count(beans.length, 'bean')}, ${listed.filter(({ removed }) => removed).length} removed as unused.`;
    return {
      data: { beans: listed },
      text: `${table([headings('Bean', 'Scope', 'Qualifiers', 'Types', 'Source'), ...rows])}\n\n${total}`,
    };
  },
};
