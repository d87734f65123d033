// The words for a failed resolution, at boot and at run time alike.
import {
  formatAnnotation,
  formatLocation,
  formatType,
  packageOfType,
  SINTER,
  type Candidate,
  type ErrorCode,
  type Requirement,
} from '#model';
import { explainInheritedScope } from '../definition/class-bean.js';
import { CHOSEN } from '../definition/enablement.js';
import { describeQualifiers, MAX_ROWS, type NearMisses, type Remarks } from './near-misses.js';

export interface Explanation {
  readonly code: ErrorCode;
  readonly cause: string;
  readonly details: readonly string[];
}

export function describeRequirement({ type, qualifiers }: Requirement): string {
  const from = packageOfType(type);
  const written = formatType(type);
  const name =
    from === undefined || from === SINTER || written.endsWith(` of ${from}`)
      ? written
      : `${written} of ${from}`;
  const article = /^(?:[AEIOaeio]|Un(?!i))/.test(name) ? 'an' : 'a';
  return qualifiers.length > 0
    ? `${article} ${name} with ${qualifiers.map(formatAnnotation).join(' ')}`
    : `${article} ${name}`;
}

export function table(heading: string, { first, total }: Remarks): string[] {
  const shown = first.map((row) => ({ ...row, place: formatLocation(row) }));
  const labelWidth = Math.max(...shown.map(({ label }) => label.length));
  const placeWidth = Math.max(...shown.map(({ place }) => place.length));
  const lines = shown.map(({ label, place, note }) =>
    `  ${label.padEnd(labelWidth)}  ${place.padEnd(placeWidth)}   ${note}`.trimEnd(),
  );
  if (total > shown.length) lines.push(`  and ${total - shown.length} more`);
  return [heading, ...lines];
}

export function explainUnsatisfied(requirement: Requirement, nearMisses: NearMisses): Explanation {
  const found = nearMisses.of(requirement);
  const { type } = requirement;
  const fix = (type.written ?? type).id.includes('#')
    ? `Give a scope to a class that is or implements ${formatType(type)}, or write a producer for it.`
    : 'Write a producer for it, usually with a qualifier such as @Named.';
  return {
    code: 'unsatisfied-dependency',
    cause: `No bean is ${describeRequirement(requirement)}.`,
    details: [
      ...nearMisses.arrayHint(requirement),
      ...(found.total > 0 ? table('Near misses:', found) : [fix, ...nearMisses.placeHint(requirement)]),
    ],
  };
}

/** `wanted` follows "2 beans are". */
export function explainAmbiguous(wanted: string, beans: readonly Candidate[]): Explanation {
  // Resolution has settled them, so they are all of one kind.
  const { alternative, reserve } = beans[0]!;
  const noteOf = (bean: Candidate): string => {
    if (reserve)
      return `is a reserve with ${bean.priority === undefined ? 'no priority' : `priority ${bean.priority}`}`;
    if (!alternative) return `has ${describeQualifiers(bean)}`;
    return bean.priority === CHOSEN
      ? 'is a chosen alternative'
      : `is an alternative with priority ${bean.priority}`;
  };
  const shown = beans.slice(0, MAX_ROWS);
  const first = shown.map((bean) => ({ ...bean, note: noteOf(bean) }));
  return {
    code: 'ambiguous-dependency',
    cause: `${beans.length} beans are ${wanted}.`,
    details: [
      ...table('Candidates:', { first, total: beans.length }),
      ...shown.flatMap(whyUnintended),
      reserve
        ? 'Give one of them a higher @Priority, or add a bean that is no reserve.'
        : alternative
          ? 'Give one of them a higher @Priority, or enable only one.'
          : 'Tell them apart with a qualifier, or make one an @Alternative with a @Priority.',
    ],
  };
}

const TEST_FOLDER =
  /^(?:.*?\/)?(?:_*(?:tests?|specs?|e2e|testing|test-[^/]+|fixtures?|mocks?|fakes?|stubs?)_*)(?=\/)/;

/** The signs that a rival was never meant to be a bean of the application. */
function whyUnintended(bean: Candidate): string[] {
  const folder = TEST_FOLDER.exec(bean.file ?? '')?.[0];
  if (folder !== undefined)
    return [
      `${bean.label} is in a test folder. To leave that out, add ${JSON.stringify(`${folder}/**`)} to discovery.exclude.`,
    ];
  return bean.kind === 'class' && bean.scopedBy ? [explainInheritedScope(bean.label, bean.scopedBy)] : [];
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
