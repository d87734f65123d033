// The words for a failed resolution, at boot and at run time alike.
import type { ErrorCode } from '#model';
import { formatAnnotation, formatLocation, formatType, type Candidate, type Requirement } from '#model';
import { CHOSEN } from '../definition/enablement.js';
import { describeQualifiers, type Remark } from './near-misses.js';

const MAX_ROWS = 8;

export interface Explanation {
  readonly code: ErrorCode;
  readonly cause: string;
  readonly details: readonly string[];
}

export function describeRequirement({ type, qualifiers }: Requirement): string {
  const name = formatType(type);
  const article = /^(?:[AEIOaeio]|Un(?!i))/.test(name) ? 'an' : 'a';
  return qualifiers.length > 0
    ? `${article} ${name} with ${qualifiers.map(formatAnnotation).join(' ')}`
    : `${article} ${name}`;
}

export function table(heading: string, rows: readonly Remark[]): string[] {
  const shown = rows.slice(0, MAX_ROWS).map((row) => ({ ...row, place: formatLocation(row) }));
  const labelWidth = Math.max(...shown.map(({ label }) => label.length));
  const placeWidth = Math.max(...shown.map(({ place }) => place.length));
  const lines = shown.map(({ label, place, note }) =>
    `  ${label.padEnd(labelWidth)}  ${place.padEnd(placeWidth)}   ${note}`.trimEnd(),
  );
  if (rows.length > shown.length) lines.push(`  and ${rows.length - shown.length} more`);
  return [heading, ...lines];
}

export function explainUnsatisfied(
  requirement: Requirement,
  nearMisses: readonly Remark[],
  hint?: string,
): Explanation {
  return {
    code: 'unsatisfied-dependency',
    cause: `No bean is ${describeRequirement(requirement)}.`,
    details:
      nearMisses.length > 0
        ? table('Near misses:', nearMisses)
        : [
            (requirement.type.written ?? requirement.type).id.includes('#')
              ? `Give a scope to a class that is or implements ${formatType(requirement.type)}, or write a producer for it.`
              : 'Write a producer for it, usually with a qualifier such as @Named.',
            ...(hint === undefined ? [] : [hint]),
          ],
  };
}

/** `wanted` follows "2 beans are". */
export function explainAmbiguous(wanted: string, beans: readonly Candidate[]): Explanation {
  const tie = beans.every((bean) => bean.alternative);
  const noteOf = (bean: Candidate): string => {
    if (!tie) return `has ${describeQualifiers(bean)}`;
    return bean.priority === CHOSEN
      ? 'is a chosen alternative'
      : `is an alternative with priority ${bean.priority}`;
  };
  return {
    code: 'ambiguous-dependency',
    cause: `${beans.length} beans are ${wanted}.`,
    details: [
      ...table(
        'Candidates:',
        beans.map((bean) => ({ ...bean, note: noteOf(bean) })),
      ),
      tie
        ? 'Give one of them a higher @Priority, or enable only one.'
        : 'Tell them apart with a qualifier, or make one an @Alternative with a @Priority.',
    ],
  };
}

export function explainRemoved(bean: Candidate): Explanation {
  return {
    code: 'removed-bean',
    cause: `${bean.label} (${formatLocation(bean)}) was removed at boot, because nothing was seen to use it.`,
    details: [
      'To keep it, add @Unremovable, or match it with bootstrap.unusedBeans.excludeType in the configuration.',
    ],
  };
}
