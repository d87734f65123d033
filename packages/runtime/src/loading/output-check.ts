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

/** The class that Sinter's decorators saw. Another library's may have wrapped it in a subclass or a Proxy. */
export function decoratedClass(exported: Function): Function {
  if (applicationsOf(exported).length > 0) return exported;
  let type: unknown = (exported.prototype as object | undefined)?.constructor;
  while (typeof type === 'function' && applicationsOf(type).length === 0) type = Object.getPrototypeOf(type);
  return typeof type === 'function' ? type : exported;
}

/** Compares what a loaded class shows of its wiring with what its source says. */
export function checkOutput(type: AnnotatedType, exported: Function): Problem | undefined {
  const annotated = type.annotations !== undefined || type.members !== undefined;
  const loaded = annotated ? decoratedClass(exported) : exported;
  const applications = applicationsOf(loaded);
  if (annotated && applications.length === 0) {
    return twoCopies(type.name, type) ?? staleOutput(type, `${type.name} has no annotations there`);
  }
  const difference = annotationDifference(type, applications) ?? constructorDifference(type, loaded);
  return difference === undefined ? undefined : staleOutput(type, difference);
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
  // `length` stops at a default value or a rest parameter, and the model does not tell those from `x?: T`.
  const open = parameters.findIndex((parameter) => parameter.optional || parameter.type?.id === 'Array');
  if (loaded.length <= parameters.length && loaded.length >= (open < 0 ? parameters.length : open))
    return undefined;
  return `the constructor of ${name} takes ${loaded.length} there, and ${parameters.length} in the source`;
}
