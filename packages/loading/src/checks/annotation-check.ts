import { membersOf, type AnnotationDefinition, type AnnotationUse, type Application } from '#api';
import { builtInId, simpleName, type AnnotatedType, type AnnotationRef, type Value } from '#model';
import type { AnnotationTable } from '#resolution';

/** How a loaded class differs from what was read. In `text`, "there" is the build. */
export interface Difference {
  readonly text: string;
  /** Set if the class has an annotation that was not read, and says which. */
  readonly extra?: string;
  /** One of Sinter's own annotations, other than a qualifier, is on one side only. */
  readonly builtIn?: boolean;
  /** It concerns only annotations that take effect as they were read, whatever the build has. */
  readonly followsSource?: boolean;
  /** The class may well be wired rightly all the same. */
  readonly harmless?: boolean;
}

type Place = Pick<Application, 'member' | 'position'>;

/** The definitions that have been found to agree with a container's declarations. */
const agreeing = new WeakMap<AnnotationTable, WeakSet<AnnotationDefinition>>();

/** Compares the annotations on a class, its members and their parameters with the decorators that ran. */
export function compareAnnotations(
  type: AnnotatedType,
  applications: readonly Application[],
  table: AnnotationTable,
): Difference | undefined {
  const unmatched = [...applications];
  const nameOf = ({ member, position }: Place): string =>
    (position === undefined ? '' : `parameter ${position + 1} of `) +
    (member === 'constructor' ? type.name : `${type.name}.${member}`);

  const texts: string[] = [];
  let lacksBuiltIn = false;
  const compareAt = (place: Place, annotations: readonly AnnotationRef[] = []): void => {
    for (const read of annotations) {
      const label = labelOf(read, table);
      const isHere = ({ member, position, annotation }: Application): boolean =>
        member === place.member && position === place.position && annotation.definition.label === label;
      const equal = unmatched.findIndex((each) => isHere(each) && agrees(each.annotation, read, table));
      if (equal < 0 && read.inType) continue;
      const index = equal < 0 ? unmatched.findIndex(isHere) : equal;
      lacksBuiltIn ||=
        index < 0 &&
        place.position === undefined &&
        read.id === builtInId(label) &&
        table.get(read.id)?.kind !== 'qualifier';
      if (index < 0) texts.push(`${nameOf(place)} has no @${label} there`);
      else if (equal < 0)
        texts.push(`@${label} on ${nameOf(place)} has other members, or is declared otherwise, there`);
      if (index >= 0) unmatched.splice(index, 1);
    }
  };
  const compareMember = (
    member: string,
    { annotations, parameters }: Pick<AnnotatedType, 'annotations' | 'parameters'>,
  ): void => {
    compareAt({ member }, annotations);
    parameters?.forEach(
      (each, position) => each.annotations && compareAt({ member, position }, each.annotations),
    );
  };
  compareMember('constructor', type);
  for (const member of type.members ?? []) compareMember(member.name, member);

  const isBuiltInAnnotation = ({ kind, annotation: { definition } }: Application): boolean =>
    definition.id !== undefined && definition.kind !== 'qualifier' && kind !== 'parameter';
  const extra = unmatched.find(isBuiltInAnnotation) ?? unmatched[0];
  const builtIn = lacksBuiltIn || (extra !== undefined && isBuiltInAnnotation(extra));
  const weight = { builtIn, followsSource: !builtIn };
  if (!extra) return texts.length > 0 ? { text: texts.join(', and '), ...weight } : undefined;
  const [place, { label }] = [nameOf(extra), extra.annotation.definition];
  const text = [...texts, `${place} still has @${label} there`].join(', and ');
  return texts.length > 0
    ? { text, ...weight }
    : { text, extra: `${place} has @${label} when it runs`, ...weight };
}

function labelOf({ id }: AnnotationRef, table: AnnotationTable): string {
  return table.get(id)?.label ?? simpleName(id);
}

function agrees(use: AnnotationUse, read: AnnotationRef, table: AnnotationTable): boolean {
  const { definition, args } = use;
  if (definition.takesKeys) {
    const keys = read.types ?? [];
    const isSame = (key: unknown, at: number): boolean =>
      !keys[at]!.byName || typeof key !== 'string' || key === keys[at]!.id;
    return args.length === keys.length && args.every(isSame);
  }
  if (definition.id === undefined && !declarationAgrees(definition, read, table)) return false;
  const { members = {}, unreadable = {} } = read;
  if ((args.length === 0 && !read.members) || '*' in unreadable) return true;
  const actual = membersOf(use);
  // A constant is still undefined while two modules import each other.
  if (args.length > 0 && args[0] === undefined) return true;
  return Object.keys({ ...members, ...actual }).every(
    (name) =>
      Object.hasOwn(unreadable, name) ||
      (Object.hasOwn(actual, name) && isEqual(actual[name], members[name])),
  );
}

/** A stereotype that gains a binding changes the wiring of classes whose own source stays as it is. */
function declarationAgrees(
  definition: AnnotationDefinition,
  { id }: AnnotationRef,
  table: AnnotationTable,
): boolean {
  let known = agreeing.get(table);
  if (!known) agreeing.set(table, (known = new WeakSet()));
  const declared = table.get(id);
  if (!declared || known.has(definition)) return true;
  const [actual, read] = [definition.includes ?? [], declared.includes ?? []];
  const isSame =
    definition.kind === declared.kind &&
    Boolean(definition.pseudo) === Boolean(declared.pseudo) &&
    actual.length === read.length &&
    actual.every((use) =>
      read.some((each) => labelOf(each, table) === use.definition.label && agrees(use, each, table)),
    );
  if (isSame) known.add(definition);
  return isSame;
}

/** Only plain data is compared. The scan has no value, or an id, for anything else. */
function isEqual(actual: unknown, read: Value | undefined): boolean {
  if (actual === undefined || typeof actual === 'function' || typeof actual === 'bigint') return true;
  if (typeof actual !== 'object' || actual === null)
    return actual === read || (typeof actual === 'number' && !Number.isFinite(actual));
  if (typeof read !== 'object' || read === null) return false;
  return [...Object.keys(read), ...Object.keys(actual)].every(
    (key) => Object.hasOwn(actual, key) && isEqual(Reflect.get(actual, key), Reflect.get(read, key) as Value),
  );
}
