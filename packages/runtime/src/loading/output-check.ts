import { applicationsOf, loadedCopies, type Application } from '#api';
import {
  Annotations,
  problem,
  simpleName,
  type AnnotatedType,
  type AnnotationRef,
  type Problem,
} from '#model';

const A = Annotations;
/** Built-in annotations that are always decorators. A qualifier may come from a `Qualified<...>` type. */
const COMPARED = new Set<string | undefined>(
  Object.values(A).filter(
    (id) => ![A.Named, A.Default, A.Any, A.Initialized, A.BeforeDestroyed, A.Destroyed].includes(id),
  ),
);

export function staleOutput(type: AnnotatedType, difference: string): Problem {
  return problem(
    'stale-output',
    `The build of ${type.file} does not match its source: ${difference}.\nBuild the project again.`,
    type,
  );
}

export function twoCopies(name: string, type?: AnnotatedType): Problem | undefined {
  const copies = loadedCopies();
  if (copies.length < 2) return undefined;
  const paths = copies.map(
    (url) =>
      `  ${decodeURIComponent(url)
        .replace(/^file:\/\//, '')
        .replace(/\/packages\/api\/.*/, '')}`,
  );
  const lines = [`${name} was decorated by another copy of sinter-di. These are loaded:`, ...paths];
  return problem(
    'duplicate-sinter',
    [...lines, 'Run npm dedupe, and have libraries list sinter-di as a peer dependency.'].join('\n'),
    type,
  );
}

/** The class and those above it. Another library's decorator may have wrapped it in a Proxy. */
function chainOf(exported: Function): Function[] {
  const chain: Function[] = [];
  const first: unknown =
    applicationsOf(exported).length > 0 ? exported : (exported.prototype as object | undefined)?.constructor;
  for (
    let type = first;
    typeof type === 'function' && type !== Function.prototype;
    type = Object.getPrototypeOf(type)
  )
    chain.push(type);
  return chain;
}

/** Compares what a loaded class shows of its wiring with what its source says. */
export function checkOutput(type: AnnotatedType, exported: Function): Problem | undefined {
  const own = applicationsOf(exported);
  const difference = annotationDifference(type, own) ?? constructorDifference(type, exported);
  if (difference === undefined) return undefined;
  // Another library's decorator may have put a subclass in its place, and Sinter's may stand on either.
  const chain = chainOf(exported);
  const levels = chain.map((_, level) => chain.slice(0, level + 1).flatMap(applicationsOf));
  const isWrapped =
    chain[0] !== exported ||
    (chain.length > 1 && (!type.superclass || chain[1]!.name !== simpleName(type.superclass.id)));
  if (isWrapped && levels.some((applications) => annotationDifference(type, applications) === undefined))
    return undefined;
  return (own.length === 0 ? twoCopies(type.name, type) : undefined) ?? staleOutput(type, difference);
}

/** A class that a mixin makes inside a function is not scanned, so its annotations would go unheeded. */
export function checkMixins(
  type: AnnotatedType,
  exported: Function,
  lineage: readonly AnnotatedType[],
): Problem | undefined {
  for (const above of chainOf(exported)) {
    const unseen = applicationsOf(above).find(
      ({ kind, member }) =>
        kind !== 'class' &&
        member !== 'constructor' &&
        !lineage.some(({ members }) => members?.some(({ name }) => name === member)),
    );
    if (!unseen) continue;
    const message =
      `${type.name} inherits @${unseen.annotation.definition.label} on ${unseen.member} from a mixin, whose class is not scanned.\n` +
      `Declare that member on ${type.name} itself, or in a base class at the top level of a module.`;
    return problem('annotated-mixin', message, type);
  }
  return undefined;
}

function annotationDifference(type: AnnotatedType, applications: readonly Application[]): string | undefined {
  const unmatched = applications.filter(
    ({ kind, annotation }) => kind !== 'parameter' && COMPARED.has(annotation.definition.id),
  );
  const missing = (member: string, annotations: readonly AnnotationRef[] = []): string | undefined => {
    for (const { id } of annotations) {
      if (!COMPARED.has(id)) continue;
      const index = unmatched.findIndex(
        (each) => each.member === member && each.annotation.definition.id === id,
      );
      if (index < 0) return `${placeOf(type, member)} has no @${simpleName(id)} there`;
      unmatched.splice(index, 1);
    }
    return undefined;
  };
  let difference = missing('constructor', type.annotations);
  for (const member of type.members ?? []) difference ??= missing(member.name, member.annotations);
  const [extra] = unmatched;
  return (
    difference ??
    (extra && `${placeOf(type, extra.member)} still has @${extra.annotation.definition.label} there`)
  );
}

function placeOf(type: AnnotatedType, member: string): string {
  return member === 'constructor' ? type.name : `${type.name}.${member}`;
}

function constructorDifference(
  { name, parameters = [] }: AnnotatedType,
  loaded: Function,
): string | undefined {
  // `length` stops at a default value, and the model does not tell one from `x?: T`.
  const open = parameters.findIndex((parameter) => parameter.optional ?? parameter.rest);
  if (loaded.length <= parameters.length && loaded.length >= (open < 0 ? parameters.length : open))
    return undefined;
  return `the constructor of ${name} takes ${loaded.length} there, and ${parameters.length} in the source`;
}
