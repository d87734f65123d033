import {
  SinterError,
  type Annotation,
  type AnnotatedConfigurator,
  type AnyAnnotation,
  type MemberConfigurator,
  type ParameterConfigurator,
  type TypeConfigurator,
} from '#api';
import {
  declaredMembers,
  formatType,
  simpleName,
  type AnnotatedMember,
  type AnnotatedParameter,
  type AnnotatedType,
  type AnnotationRef,
  type TypeId,
} from '#model';
import { nearestName, selfType } from '#resolution';
import type { Program } from '#loading';
import { asRuntimeError } from '#loading';
import type { Guard } from './extension-run.js';

type AnnotatedPart = Pick<AnnotatedParameter, 'name' | 'annotations' | 'decorators'>;

/** A part of a class that can be read, and replaced by a changed copy. The scanned data is never altered. */
export interface ReplaceablePart<T> {
  get(): T;
  set(value: T): void;
}

export function allMembers(type: AnnotatedType): AnnotatedMember[] {
  return declaredMembers(type).sort((a, b) => (a.line ?? 0) - (b.line ?? 0));
}

/** The class with these members, each in the list where it belongs. */
export function withMembers(type: AnnotatedType, members: readonly AnnotatedMember[]): AnnotatedType {
  const isAnnotated = (member: AnnotatedMember): boolean =>
    member.annotations.length > 0 ||
    member.parameters?.some(({ annotations }) => annotations?.length) === true;
  return {
    ...type,
    members: members.filter(isAnnotated),
    plainMembers: members.filter((member) => !isAnnotated(member)),
  };
}

export function isSameMember(a: AnnotatedMember, b: AnnotatedMember): boolean {
  return a.name === b.name && a.kind === b.kind && a.static === b.static;
}

/** The place of a class among the program's types. */
export function classSlot({ workspace: { types } }: Program, id: TypeId): ReplaceablePart<AnnotatedType> {
  return {
    get: () => types.getClass(id)!,
    set(changed) {
      const before = types.getClass(id)!;
      types.add({ ...changed, asScanned: before.asScanned ?? before });
    },
  };
}

/** Whether `name`, which may start with a package or file and `#`, names the decorator. */
export function namesDecorator(name: string, id: TypeId): boolean {
  return name.includes('#')
    ? id === name.replace('#', ':#') || id.endsWith(`:${name}`)
    : simpleName(id) === name;
}

export function configureType<T>(
  program: Program,
  self: ReplaceablePart<AnnotatedType>,
  guard: Guard,
): TypeConfigurator<T> {
  const { workspace, translator, loader } = program;
  const { id } = self.get();
  const lineage = (): ReplaceablePart<AnnotatedType>[] =>
    workspace.types
      .lineage(self.get())
      .map(({ type }) => (type.id === id ? self : classSlot(program, type.id)));

  function annotated<V extends AnnotatedPart, C extends object>(
    slot: ReplaceablePart<V>,
    rest: C,
  ): AnnotatedConfigurator & C {
    const find = (annotation: Annotation | string): AnnotationRef | undefined => {
      const { annotations = [], decorators = [] } = slot.get();
      if (typeof annotation === 'string')
        return [...annotations, ...decorators].find((each) => namesDecorator(annotation, each.id));
      const wanted = translator.referenceTo(annotation).id;
      return annotations.find((each) => each.id === wanted);
    };
    const change = (removed: (present: AnnotationRef) => boolean, added: readonly AnnotationRef[]): void => {
      guard();
      const value = slot.get();
      slot.set({
        ...value,
        annotations: [...(value.annotations ?? []).filter((each) => !removed(each)), ...added],
      });
    };
    const isScope = ({ id: annotationId }: AnnotationRef): boolean =>
      workspace.annotations.get(annotationId)?.kind === 'scope';
    const configurator: AnnotatedConfigurator = {
      name: slot.get().name,
      get annotations() {
        const { annotations = [], decorators = [] } = slot.get();
        return [...annotations, ...decorators].map((each) => simpleName(each.id));
      },
      has: (annotation) => find(annotation) !== undefined,
      get(annotation) {
        const found = find(annotation);
        return found && structuredClone(found.members ?? {});
      },
      add(...annotations: AnyAnnotation[]) {
        const added = annotations.map((annotation) => translator.referenceTo(annotation as Annotation));
        change(
          (present) => added.some((each) => each.id === present.id || (isScope(each) && isScope(present))),
          added,
        );
        return this;
      },
      remove(...annotations) {
        const ids = annotations.map((annotation) => translator.referenceTo(annotation).id);
        change((present) => ids.includes(present.id), []);
        return this;
      },
    };
    return Object.defineProperties(
      configurator,
      Object.getOwnPropertyDescriptors(rest),
    ) as AnnotatedConfigurator & C;
  }

  function parametersOf<V extends Pick<AnnotatedMember, 'parameters'>>(
    owner: ReplaceablePart<V>,
  ): ParameterConfigurator[] {
    return (owner.get().parameters ?? []).map(({ type }, position) =>
      annotated<AnnotatedParameter, { type: string | undefined }>(
        {
          get: () => owner.get().parameters![position]!,
          set: (changed) =>
            owner.set({ ...owner.get(), parameters: owner.get().parameters!.with(position, changed) }),
        },
        { type: type && formatType(type) },
      ),
    );
  }

  function memberOf(owner: ReplaceablePart<AnnotatedType>, member: AnnotatedMember): MemberConfigurator {
    const isIt = (other: AnnotatedMember): boolean => isSameMember(other, member);
    const slot: ReplaceablePart<AnnotatedMember> = {
      get: () => allMembers(owner.get()).find(isIt) ?? member,
      set(changed) {
        const members = allMembers(owner.get());
        owner.set(
          withMembers(
            owner.get(),
            members.some(isIt) ? members.map((each) => (isIt(each) ? changed : each)) : [...members, changed],
          ),
        );
      },
    };
    return annotated(slot, {
      kind: member.kind,
      static: member.static === true,
      type: member.type && formatType(member.type),
      parameters: parametersOf(slot),
    });
  }

  function members(): MemberConfigurator[] {
    const byName = new Map<string, MemberConfigurator>();
    for (const owner of lineage()) {
      const type = owner.get();
      // Reflection knows no more of an undecorated method than its name.
      const named = type.file === undefined ? (type.shape?.methods ?? []) : [];
      const plain = named.map((name): AnnotatedMember => ({
        kind: 'method',
        name,
        annotations: [],
        ...(type.shape?.async?.includes(name) && { async: true }),
      }));
      for (const member of [...plain, ...allMembers(type)]) {
        if (!member.static || type.id === id)
          byName.set(`${member.static} ${member.kind} ${member.name}`, memberOf(owner, member));
      }
    }
    return [...byName.values()];
  }

  const { file, line } = self.get();
  return annotated(self, {
    file,
    line,
    get types() {
      return workspace.types.closure(selfType(self.get())).map(formatType);
    },
    get members() {
      return members();
    },
    get parameters() {
      return parametersOf(lineage().findLast((owner) => owner.get().parameters) ?? self);
    },
    member(name: string): MemberConfigurator {
      const all = members();
      const found = all.find((member) => member.name === name);
      if (found) return found;
      // Nor does reflection see a field before there is an instance.
      if (file === undefined) return memberOf(self, { kind: 'field', name, annotations: [] });
      const nearest = nearestName(
        name,
        all.map((member) => member.name),
      );
      throw new SinterError(
        'invalid-argument',
        `${self.get().name} has no member ${name}.${nearest ? ` Did you mean ${nearest}?` : ''}`,
      );
    },
    constructWith(this: TypeConfigurator<T>, ...dependencies: Parameters<TypeConfigurator['constructWith']>) {
      guard();
      const parameters = dependencies.map((selector, position) => {
        const { type, qualifiers } = translator.requirementOf(selector);
        return { name: `parameter ${position + 1}`, type, annotations: qualifiers };
      });
      self.set({ ...self.get(), parameters });
      return this;
    },
    async load() {
      guard();
      return (await loader
        .load(self.get())
        .catch((error: unknown) => Promise.reject(asRuntimeError(error) as Error))) as Function & {
        prototype: T;
      };
    },
  }) as TypeConfigurator<T>;
}
