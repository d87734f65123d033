import {
  annotationsLabelled,
  annotationUse,
  createAnnotation,
  markOf,
  type Annotation,
  type AnnotationDefinition,
} from '#api';
import * as api from '#api';
import { simpleName, type AnnotationRef, type TypeId } from '#model';
import { readAnnotation, type Identifier } from '../reflection/read-annotation.js';
import type { AnnotationTable } from '#resolution';
import type { IdentityGuesser } from './guesses.js';
import { mintId } from './minted-ids.js';

/** Leads from an annotation at run time to its declaration in source, and back. */
export class AnnotationIdentities {
  readonly #table: AnnotationTable;
  readonly #guesser: IdentityGuesser | undefined;
  readonly #ids = new WeakMap<AnnotationDefinition, TypeId>();

  constructor(table: AnnotationTable, guesser: IdentityGuesser | undefined) {
    this.#table = table;
    this.#guesser = guesser;
  }

  /** The id of the scanned declaration. One that was not scanned is declared here and now. */
  idOf(definition: AnnotationDefinition, identifier: Identifier): TypeId {
    const known = definition.id ?? this.#ids.get(definition);
    if (known !== undefined) return known;
    const scanned = this.#marked(definition) ?? this.#guesser?.annotation(definition);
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
}
