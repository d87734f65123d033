import {
  annotationsLabelled,
  annotationUse,
  createAnnotation,
  markOf,
  type Annotation,
  type AnnotationDefinition,
} from '#api';
import * as api from '#api';
import { readAnnotation, type Identifier } from '../reflection/read-annotation.js';
import { simpleName, type AnnotationRef, type TypeId } from '#model';
import type { AnnotationTable } from '#resolution';
import { mintId } from './class-identities.js';
import type { ModuleSource } from '../modules/module-source.js';

/** Between annotations at run time and their declarations in source, both ways. */
export class AnnotationIdentities {
  readonly #table: AnnotationTable;
  readonly #modules: ModuleSource | undefined;
  readonly #ids = new WeakMap<AnnotationDefinition, TypeId>();

  constructor(table: AnnotationTable, modules: ModuleSource | undefined) {
    this.#table = table;
    this.#modules = modules;
  }

  /** The id of the scanned declaration. One that was not scanned is declared here and now. */
  idOf(definition: AnnotationDefinition, identifier: Identifier): TypeId {
    const known = definition.id ?? this.#ids.get(definition);
    if (known !== undefined) return known;
    const scanned = this.#marked(definition) ?? this.#scanned(definition);
    const id = scanned ?? mintId(definition.label);
    this.#ids.set(definition, id);
    if (scanned === undefined) {
      const { kind, label, nonbinding, includes, pseudo } = definition;
      this.#table.add({
        id,
        kind: kind!,
        label,
        nonbinding,
        includes: includes?.map((use) => readAnnotation(use, identifier)),
        ...(pseudo && { pseudo }),
      });
    }
    return id;
  }

  /** The runtime annotation, applied to its members. A stand-in if its module has not been loaded. */
  annotationOf({ id, members }: AnnotationRef, identifier: Identifier): Annotation {
    const { kind, label } = this.#table.get(id) ?? { label: simpleName(id) };
    const declared = [Reflect.get(api, label) as Annotation | undefined, ...annotationsLabelled(label)].find(
      (annotation) => {
        const use = annotationUse(annotation);
        return use && this.idOf(use.definition, identifier) === id;
      },
    );
    if (declared && !members) return declared;
    return createAnnotation(
      annotationUse(declared)?.definition ?? { id, kind, label },
      members ? [members] : [],
    );
  }

  #marked(definition: AnnotationDefinition): TypeId | undefined {
    const declared = annotationsLabelled(definition.label).find(
      (each) => annotationUse(each)!.definition === definition,
    );
    const id = declared && markOf(declared);
    return id !== undefined && this.#table.get(id) ? id : undefined;
  }

  #scanned(definition: AnnotationDefinition): TypeId | undefined {
    const pathOf = (each: AnnotationDefinition | undefined): string | undefined =>
      each?.origin?.frames[0]?.path;
    const path = pathOf(definition);
    const file = path === undefined ? undefined : this.#modules?.locate(path)?.file;
    if (file === undefined) return undefined;
    const declarations = this.#table
      .labelled(definition.label)
      .filter((each) => each.file === file && each.kind === definition.kind);
    if (declarations.length < 2) return declarations[0]?.id;
    // Namesakes in one file ran in the order in which they stand.
    const siblings = annotationsLabelled(definition.label).map(
      (annotation) => annotationUse(annotation)!.definition,
    );
    const place = siblings
      .filter((each) => pathOf(each) === path && each.kind === definition.kind)
      .indexOf(definition);
    return declarations[place % declarations.length]?.id;
  }
}
