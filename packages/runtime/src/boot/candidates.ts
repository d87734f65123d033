import { applicationsOf } from '#api';
import { Annotations, findAnnotation, type AnnotatedType, type TypeId } from '#model';
import { has, isDataClass, patternOf } from '#resolution';
import { twoCopies } from '../loading/output-check.js';
import type { Enabled } from './given.js';
import type { Knowledge, Sources } from './sources.js';
import type { Boot } from './state.js';

/** The classes that may become beans: the scanned ones, and those that the program or an extension lists. */
export class Candidates {
  /** The extensions that the program has made itself. */
  readonly givenExtensions = new Map<TypeId, object>();
  readonly enabled: Enabled = { alternatives: [], interceptors: [], decorators: [] };
  readonly listed = new Set<TypeId>();
  readonly #sources: Sources;
  #extended = false;
  readonly #takesAll: boolean;
  readonly #vetoed: RegExp | undefined;

  constructor({ sources, settings, options, parent }: Boot) {
    this.#sources = sources;
    this.#takesAll = settings['discovery.mode'] === 'all' && !parent;
    this.#vetoed = patternOf(settings['bootstrap.vetoTypesWithoutBeanDefiningAnnotation']);
    for (const type of options.classes ?? []) this.list(readListedClass(sources, type).id);
    for (const extension of options.extensions ?? []) {
      const isClass = typeof extension === 'function';
      const type = readListedClass(sources, isClass ? extension : extension.constructor);
      if (!isClass) this.givenExtensions.set(type.id, extension);
      // To pass it as one is to say that it is an extension.
      if (!has(type, Annotations.Extension)) {
        sources.workspace.types.add({
          ...type,
          annotations: [...(type.annotations ?? []), { id: Annotations.Extension }],
        });
      }
      this.list(type.id);
    }
  }

  list(id: TypeId): void {
    this.listed.add(id);
  }

  /** As extensions have left them, in the order of discovery. */
  current(): readonly AnnotatedType[] {
    const { classes, workspace } = this.#sources;
    if (this.listed.size === 0 && !this.#extended) return classes;
    const ids = classes.map(({ id }) => id);
    return (this.listed.size > 0 ? [...new Set([...ids, ...this.listed])] : ids).map((id) =>
      workspace.types.getClass(id)!,
    );
  }

  extensions(): AnnotatedType[] {
    const listed = [...this.listed].map((id) => this.#sources.workspace.types.getClass(id)!);
    const found = [...this.#sources.classes, ...listed].filter(
      (type) => has(type, Annotations.Extension) && !has(type, Annotations.Vetoed),
    );
    this.#extended = found.length > 0;
    return [...new Map(found.map((type) => [type.id, type])).values()];
  }

  /** Whether a class without a bean-defining annotation is a bean all the same. */
  readonly isBeanAnyway = (type: AnnotatedType): boolean => {
    if (this.listed.has(type.id)) return true;
    if (!this.#takesAll || type.exportedAs === false) return false;
    const isVetoed = this.#vetoed?.test(type.name) || this.#vetoed?.test(`${type.file}#${type.name}`);
    return !isVetoed && !isDataClass(this.#sources.workspace, type);
  };
}

export function readListedClass({ workspace, translator }: Knowledge, type: Function): AnnotatedType {
  const annotated = translator.annotatedType(type);
  const foreign =
    annotated.file === undefined && applicationsOf(type).length === 0 && isDecoratedByAnotherCopy(type);
  const duplicate = foreign ? twoCopies(annotated.name) : undefined;
  if (duplicate) workspace.findings.problems.push(duplicate);
  // What a producer names with a string becomes a type, as it does for a synthetic bean.
  for (const { annotations } of annotated.members ?? []) {
    const key = findAnnotation(annotations, Annotations.Produces)?.types?.[0];
    if (key?.byName) translator.typeOf(key.id, true);
  }
  return annotated;
}

function isDecoratedByAnotherCopy(type: Function): boolean {
  return Reflect.getOwnMetadataKeys(type).some((key) => String(key) === 'Symbol(sinter-di.applications)');
}
