import type { Program } from '#loading';
import { findAnnotation, type AnnotatedType, type AnnotationRef, type TypeId } from '#model';
import type { Candidates } from '../steps/candidates.js';
import {
  allMembers,
  classSlot,
  isSameMember,
  withMembers,
  type ReplaceablePart,
} from './type-configurator.js';

/**
 * The classes that extensions add. A further addition of one starts from the class as it was before the first. It
 * becomes a bean of its own if it gets a scope or a qualifier, and its qualifiers differ. Otherwise it amends the first.
 */
export class Additions {
  readonly #program: Program;
  readonly #candidates: Candidates;
  readonly #originals = new Map<TypeId, AnnotatedType>();
  #pending: ReplaceablePart<AnnotatedType>[] = [];

  constructor(program: Program, candidates: Candidates) {
    this.#program = program;
    this.#candidates = candidates;
  }

  add(id: TypeId): ReplaceablePart<AnnotatedType> {
    const first = classSlot(this.#program, id);
    let type = this.#originals.get(id);
    if (!type) {
      this.#originals.set(id, first.get());
      this.#candidates.list(id);
      return first;
    }
    const further: ReplaceablePart<AnnotatedType> = { get: () => type!, set: (changed) => (type = changed) };
    this.#pending.push(further);
    return further;
  }

  /** Decides on the further additions, once their observers have configured them. */
  settle(): void {
    for (const type of this.#pending.map((each) => each.get())) {
      const original = this.#originals.get(type.id)!;
      const all = this.slots().filter((slot) => slot.get().id === type.id);
      const amended = this.#declaresBean(type, original)
        ? all.find((slot) => this.#qualifiersOf(slot.get()) === this.#qualifiersOf(type))
        : all[0];
      if (amended) amended.set(this.#amend(amended.get(), original, type));
      else this.#candidates.copies.push({ ...type, asScanned: original.asScanned ?? original });
    }
    this.#pending = [];
  }

  /** The place of each of the candidates. */
  slots(): ReplaceablePart<AnnotatedType>[] {
    const { copies } = this.#candidates;
    return this.#candidates.current().map((type) => {
      const index = copies.indexOf(type);
      if (index < 0) return classSlot(this.#program, type.id);
      return { get: () => copies[index]!, set: (changed) => (copies[index] = changed) };
    });
  }

  #kindOf({ id }: AnnotationRef): string | undefined {
    return this.#program.workspace.annotations.get(id)?.kind;
  }

  #declaresBean(type: AnnotatedType, original: AnnotatedType): boolean {
    return addedTo(original, type).some((each) => ['scope', 'qualifier'].includes(this.#kindOf(each) ?? ''));
  }

  #qualifiersOf(type: AnnotatedType): string {
    const { annotations } = this.#program.workspace;
    const keys = annotations.ofKind(type.annotations, 'qualifier').map((each) => annotations.keyOf(each));
    return keys.sort().join('\0');
  }

  /** Makes the changes that lead from `original` to `changed` to `type` as well. */
  #amend(type: AnnotatedType, original: AnnotatedType, changed: AnnotatedType): AnnotatedType {
    const added = addedTo(original, changed);
    const removed = addedTo(changed, original);
    const hasScope = added.some((each) => this.#kindOf(each) === 'scope');
    const stays = (each: AnnotationRef): boolean =>
      !findAnnotation([...added, ...removed], each.id) && !(hasScope && this.#kindOf(each) === 'scope');
    const members = allMembers(changed).filter((member) => !allMembers(original).includes(member));
    return withMembers(
      {
        ...type,
        annotations: [...(type.annotations ?? []).filter(stays), ...added],
        parameters: changed.parameters === original.parameters ? type.parameters : changed.parameters,
      },
      [...allMembers(type).filter((own) => !members.some((each) => isSameMember(each, own))), ...members],
    );
  }
}

function addedTo(before: AnnotatedType, after: AnnotatedType): AnnotationRef[] {
  return (after.annotations ?? []).filter((each) => !before.annotations?.includes(each));
}
