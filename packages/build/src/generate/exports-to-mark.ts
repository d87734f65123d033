import { Annotations, findAnnotation, simpleName, type SourceModule, type TypeId } from '#model';
import { createVocabulary } from '#resolution';
import { DECLARATIONS } from '../code/file-kinds.js';
import type { BundlePlan } from '../plan/plan.js';

export interface Export {
  readonly file: string;
  /** The name of the export, then those of the members on the way to the value. */
  readonly path: readonly string[];
  readonly id: TypeId;
  /** A class's. */
  readonly name?: string;
}

/**
 * The classes and annotations that the program may hand to a container: those that the shipped beans and the lookups
 * mention, with their supertypes, and the subclasses of what is observed. To import any more would run unrelated code.
 */
export function findExports({ model, files }: BundlePlan): Export[] {
  const { types } = createVocabulary();
  const declarations = model.flatMap((module) => module.types ?? []);
  for (const type of declarations) types.add(type);
  const shipped = new Set(files.map(({ file }) => file));
  const beans = declarations
    .filter((type) => type.kind === 'class')
    .filter((type) => shipped.has(type.file!) && !type.omitted);
  const lineages = beans.flatMap((type) => types.lineage(type).map((each) => each.type));

  const mentioned = new Set<TypeId>();
  JSON.stringify([lineages, model.map(({ lookups }) => lookups)], (key, value: unknown) => {
    if (key === 'id' && typeof value === 'string') mentioned.add(value);
    return value;
  });
  const wanted = new Set([...mentioned].flatMap((id) => types.closure({ id }).map((type) => type.id)));
  const observed = new Set(
    lineages
      .flatMap(({ members = [] }) => members)
      .filter(({ annotations }) =>
        [Annotations.Observes, Annotations.ObservesAsync].some((id) => findAnnotation(annotations, id)),
      )
      .map(({ parameters }) => parameters?.[0]?.type?.id),
  );
  const isWanted = (id: TypeId): boolean =>
    wanted.has(id) || types.closure({ id }).some((type) => observed.has(type.id));
  return model.filter(isImportable).flatMap(({ file, types: declared = [], annotations = [] }) => {
    const classes = declared.filter((type) => type.kind === 'class').filter(({ id }) => isWanted(id));
    return [...classes, ...annotations].flatMap((each): Export[] => {
      const [first, ...members] = simpleName(each.id).split('.');
      if (each.exportedAs === false) return [];
      return [
        {
          file,
          path: [each.exportedAs ?? first!, ...members],
          id: each.id,
          name: each.kind === 'class' ? each.name : undefined,
        },
      ];
    });
  });
}

function isImportable({ file, boots, omission }: SourceModule): boolean {
  return !boots && omission !== 'test' && !DECLARATIONS.test(file);
}
