import {
  annotationUse,
  applicationsOf,
  membersOf,
  type Annotation,
  type AnnotationUse,
  type InjectionPoint,
  type Qualifier,
} from '#api';
import { findAnnotation, type AnnotationRef, type Bean, type Dependency } from '#model';
import type { Translator } from './translator.js';
import { annotationBehind } from './reflection/read-annotation.js';

/** Where in a loaded class an annotation stands. */
export interface Place {
  readonly type: () => Function | undefined;
  readonly member: string;
  readonly position?: number | undefined;
}

const NO_MEMBERS = Object.freeze({});

/**
 * The members of `annotation`, if it is among `present`. Nonbinding members that the scan could not read,
 * such as functions, come from the decorator that ran at `place`.
 */
export function readMembers(
  translator: Translator,
  present: readonly AnnotationRef[],
  annotation: Annotation,
  place: Place,
): Readonly<Record<string, unknown>> | undefined {
  const found = findAnnotation(present, translator.referenceTo(annotation).id);
  if (!found) return undefined;
  if (!found.unreadable) return found.members ?? NO_MEMBERS;
  const { definition } = annotationUse(annotation)!;
  const search = (uses: readonly AnnotationUse[]): AnnotationUse | undefined =>
    uses.length === 0
      ? undefined
      : (uses.find((use) => use.definition === definition) ??
        search(uses.flatMap((use) => use.definition.includes ?? [])));
  const at = (member: string, position: number | undefined): AnnotationUse | undefined => {
    for (let type: unknown = place.type(); typeof type === 'function'; type = Object.getPrototypeOf(type)) {
      const here = applicationsOf(type).filter(
        (each) => each.member === member && each.position === position,
      );
      const use = search(here.map((each) => each.annotation));
      if (use) return use;
    }
    return undefined;
  };
  const use =
    annotationBehind(found) ??
    at(place.member, place.position) ??
    at(place.member, undefined) ??
    at('constructor', undefined);
  return use ? membersOf(use) : (found.members ?? NO_MEMBERS);
}

type Site = Partial<Pick<Dependency, 'owner' | 'member' | 'position'>>;

/** The two members by which the public interfaces show qualifiers. */
export function qualifierAccess(
  translator: Translator,
  qualifiers: () => readonly AnnotationRef[],
  { owner, member = 'constructor', position }: Site,
): Pick<InjectionPoint, 'qualifiers' | 'qualifier'> {
  const place = {
    type: () => (owner === undefined ? undefined : translator.classes.evaluated(owner)),
    member,
    position,
  };
  return {
    get qualifiers() {
      return qualifiers().map((qualifier) => translator.annotationOf(qualifier) as Qualifier);
    },
    qualifier: (annotation: Annotation) => readMembers(translator, qualifiers(), annotation, place),
  };
}

export function placeOfBean(bean: Bean): Site {
  if (bean.kind === 'producer') return { owner: bean.producer.owner, member: bean.producer.name };
  return { owner: bean.kind === 'class' ? bean.type.id : undefined };
}
