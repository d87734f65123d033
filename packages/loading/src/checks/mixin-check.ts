// What a function that could not be read has made of a bean's base class shows only when the class loads.
import { annotationOfMethod, applicationsOf } from '#api';
import { problem, type AnnotatedType, type Problem } from '#model';
import { chainOf } from './class-check.js';

/** Of a type and its superclasses, those that stand by name in the chain of its prototypes. */
export function directLine(lineage: readonly AnnotatedType[]): readonly AnnotatedType[] {
  const unread = lineage.findIndex((type) => type.mixedWith);
  return (unread < 0 ? lineage : lineage.slice(0, unread + 1)).filter((type) => !type.mixin);
}

/** `lineage` is the type, then its superclasses. `classOf` gives the class of one, if that can be had. */
export function checkMixins(
  lineage: readonly AnnotatedType[],
  loaded: Function,
  classOf: (type: AnnotatedType) => Function | null | undefined,
  warn: (warning: Problem) => void,
): Problem | undefined {
  if (!lineage.some(({ shape }) => shape?.open)) return undefined;
  const chain = chainOf(loaded);
  const unseen = findUnseenMember(lineage, chain) ?? findCopiedMethod(lineage, chain);
  const user = lineage.find((type) => type.unreadBase);
  if (unseen || !user) return unseen;

  const { call, inProject } = user.unreadBase!;
  const assumed = [user.superclass, ...(user.mixedWith ?? [])].flatMap(
    (base) => lineage.find(({ id }) => id === base?.id) ?? [],
  );
  const stranger = assumed.find((base) => !isMixedInto(loaded, classOf(base)));
  if (stranger) {
    const message =
      `${user.name} was taken for a subclass of ${stranger.name}, but ${call} does not extend that class.\n` +
      `Declare a constructor on ${user.name}, and list its real types in @Typed. Or put a named base class in between.`;
    warn(problem('unknown-superclass', message, user));
  }
  // A package's class at the top of the chain is constructed without arguments, as it is under a plain `extends`.
  const isSupplied =
    lineage.some(({ parameters }) => parameters) ||
    lineage.some(({ superclass }) => superclass && !lineage.some(({ id }) => id === superclass.id));
  const starved = isSupplied ? undefined : chain.find((layer) => layer.length > 0);
  if (!starved) return undefined;
  const found = problem(
    'unknown-superclass',
    `${user.name} inherits a constructor with parameters from ${call}, which Sinter cannot read, so nothing is passed to it.\n` +
      `Declare a constructor on ${user.name}, and pass its arguments to super().`,
    user,
  );
  if (inProject) return found;
  // A library's parameters are often optional.
  warn(found);
  return undefined;
}

function findUnseenMember(
  lineage: readonly AnnotatedType[],
  chain: readonly Function[],
): Problem | undefined {
  const type = lineage[0]!;
  const unseen = chain
    .flatMap(applicationsOf)
    .find(
      ({ kind, member }) =>
        kind !== 'class' &&
        member !== 'constructor' &&
        !lineage.some(({ members }) => members?.some(({ name }) => name === member)),
    );
  if (!unseen || !lineage.some(({ superclass, unreadBase }) => superclass ?? unreadBase)) return undefined;
  const message =
    `${type.name} inherits @${unseen.annotation.definition.label} on ${unseen.member} from a mixin, whose class is not scanned.\n` +
    `Declare that member on ${type.name} itself, or have the mixin function return its class in its last statement.`;
  return problem('annotated-mixin', message, type);
}

/** A function may copy the methods of a class that the scan did not take for a base, and their annotations then do nothing. */
function findCopiedMethod(
  lineage: readonly AnnotatedType[],
  chain: readonly Function[],
): Problem | undefined {
  const type = lineage[0]!;
  const known = new Set(lineage.flatMap(({ members = [] }) => members.map(({ name }) => name)));
  for (const { prototype } of chain) {
    for (const [name, { value }] of Object.entries(Object.getOwnPropertyDescriptors(prototype ?? {}))) {
      const annotation =
        typeof value === 'function' && !known.has(name) && annotationOfMethod(value as Function);
      // A method that a subclass overrides loses its annotations in any case.
      if (
        !annotation ||
        chain.find((layer) => Object.hasOwn(layer.prototype ?? {}, name))?.prototype !== prototype
      )
        continue;
      const { label } = annotation.definition;
      const message =
        `${type.name} has ${name}() from a class whose methods a mixin function copies, so its @${label} has no effect.\n` +
        `Declare ${name}() on ${type.name} itself with @${label}, or extend that class.`;
      return problem('annotated-mixin', message, type);
    }
  }
  return undefined;
}

/** Some libraries copy the methods of a class, and do not extend it. */
function isMixedInto(loaded: Function, base: Function | null | undefined): boolean {
  if (!base || loaded.prototype instanceof base) return true;
  return Object.getOwnPropertyNames(base.prototype).every((name) => name in loaded.prototype);
}
