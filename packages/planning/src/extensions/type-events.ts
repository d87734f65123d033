// The events before beans are defined: they work on annotated types.
import {
  SinterError,
  type AfterTypeDiscovery,
  type Annotation,
  type BeforeBeanDiscovery,
  type Key,
  type ProcessAnnotatedType,
  type TypeConfigurator,
} from '#api';
import {
  Annotations,
  simpleName,
  type AnnotatedParameter,
  type AnnotatedType,
  type AnnotationRef,
  type TypeId,
} from '#model';
import { has, hasBeanDefiningAnnotation, selfType } from '#resolution';
import type { Candidates } from '../steps/candidates.js';
import type { Program } from '#loading';
import { requireValid } from '#loading';
import type { ExtensionRun, Guard, EventSubject } from './extension-run.js';
import { Additions } from './additions.js';
import {
  allMembers,
  classSlot,
  configureType,
  namesDecorator,
  withMembers,
  type ReplaceablePart,
} from './type-configurator.js';

export type EventOf<E> = Omit<E, 'addProblem'>;

export async function processTypes(run: ExtensionRun, candidates: Candidates): Promise<void> {
  const { program } = run;
  const { workspace, translator } = program;
  const additions = new Additions(program, candidates);

  const addAnnotatedType =
    (guard: Guard) =>
    <T>(key: Key<T>): TypeConfigurator<T> => {
      guard();
      const id =
        typeof key === 'function'
          ? translator.annotatedType(key).id
          : requireValid(translator.requirementOf(key)).type.id;
      if (!workspace.types.getClass(id)) {
        throw new SinterError(
          'invalid-argument',
          `${simpleName(id)} is not a scanned class.\nPass the class itself.`,
        );
      }
      return configureType(program, additions.add(id), guard);
    };

  await run.fire(
    run.observersOf('BeforeBeanDiscovery'),
    undefined,
    (guard): EventOf<BeforeBeanDiscovery> => ({
      addAnnotatedType: addAnnotatedType(guard),
      addQualifier: (decorator, options) => (
        guard(),
        adoptDecorator(program, 'qualifier', decorator, options?.nonbinding)
      ),
      addInterceptorBinding: (decorator, options) => (
        guard(),
        adoptDecorator(program, 'interceptorBinding', decorator, options?.nonbinding)
      ),
    }),
  );

  additions.settle();
  const isToBeBean = (type: AnnotatedType): boolean =>
    !has(type, Annotations.Vetoed) &&
    !run.instances.has(type.id) &&
    (hasBeanDefiningAnnotation(workspace, type) || candidates.isBeanAnyway(type));
  const discovered = (): ReplaceablePart<AnnotatedType>[] =>
    additions.slots().filter((slot) => isToBeBean(slot.get()));
  const announced = new Set(await announceTypes(run, discovered));
  const copies = candidates.copies.length;

  await run.fire(run.observersOf('AfterTypeDiscovery'), undefined, (guard): EventOf<AfterTypeDiscovery> => ({
    addAnnotatedType: addAnnotatedType(guard),
    enable(list, key) {
      guard();
      candidates.enabled[list].push(key);
    },
  }));
  additions.settle();
  await announceTypes(run, () =>
    discovered().filter(
      (slot) => !announced.has(slot.get().id) || candidates.copies.indexOf(slot.get()) >= copies,
    ),
  );
}

/** Fires `ProcessAnnotatedType` for each class, and returns their ids. */
async function announceTypes(
  run: ExtensionRun,
  find: () => ReplaceablePart<AnnotatedType>[],
): Promise<TypeId[]> {
  const { program } = run;
  let slots: ReplaceablePart<AnnotatedType>[] = [];
  const matches = await run.match('ProcessAnnotatedType', () =>
    (slots = find()).map((slot) => subjectOf(program, slot.get())),
  );
  for (const [index, slot] of slots.entries()) {
    let vetoed = false;
    const build = (guard: Guard): EventOf<ProcessAnnotatedType> => ({
      type: configureType(program, slot, guard),
      veto() {
        guard();
        slot.set({
          ...slot.get(),
          annotations: [...(slot.get().annotations ?? []), { id: Annotations.Vetoed }],
        });
        vetoed = true;
      },
    });
    if (matches![index]!.length > 0) await run.fire(matches![index]!, slot.get(), build, () => vetoed);
  }
  return slots.map((slot) => slot.get().id);
}

function subjectOf({ workspace }: Program, type: AnnotatedType): EventSubject {
  const parts = workspace.types.lineage(type).flatMap((ancestor) => {
    const members = ancestor.type.members ?? [];
    return [...members, ...[ancestor.type, ...members].flatMap(({ parameters = [] }) => parameters)];
  });
  const annotations = [type, ...parts].flatMap((part) => part.annotations ?? []);
  return {
    types: workspace.types.closure(selfType(type)),
    annotations: [...annotations, ...workspace.annotations.fromStereotypes(annotations)],
  };
}

/** Declares a decorator to be one of Sinter's kinds of annotation, wherever it stands. */
function adoptDecorator(
  program: Program,
  kind: 'qualifier' | 'interceptorBinding',
  decorator: Annotation | string,
  nonbinding: string[] | undefined,
): void {
  const { workspace, translator } = program;
  if (typeof decorator !== 'string') {
    const declared = workspace.annotations.get(translator.referenceTo(decorator, kind).id)!;
    return workspace.annotations.add({ ...declared, nonbinding: nonbinding ?? declared.nonbinding });
  }
  const ids = new Set<TypeId>();
  const isMeant = ({ id }: AnnotationRef): boolean => namesDecorator(decorator, id);
  let found = false;
  const adopt = <
    P extends Pick<AnnotatedParameter, 'annotations' | 'decorators'> & {
      parameters?: readonly AnnotatedParameter[];
    },
  >(
    part: P,
  ): P => {
    const meant = part.decorators?.filter(isMeant) ?? [];
    for (const { id } of meant) ids.add(id);
    found ||= meant.length > 0;
    return {
      ...part,
      ...(part.parameters && { parameters: part.parameters.map(adopt) }),
      ...(meant.length > 0 && {
        annotations: [...(part.annotations ?? []), ...meant],
        decorators: part.decorators!.filter((each) => !isMeant(each)),
      }),
    };
  };
  for (const type of workspace.types.declarations()) {
    if (type.kind !== 'class') continue;
    found = false;
    const [changed, members] = [adopt(type), allMembers(type).map(adopt)];
    if (found) classSlot(program, type.id).set(withMembers(changed, members));
  }
  if (ids.size > 1) {
    const choices = [...ids].map((id) => `'${id.replace(/^[^:]*:(?!#)|:(?=#)/, '')}'`).join(', ');
    throw new SinterError(
      'invalid-argument',
      `Several decorators are named ${decorator}.\nWrite one of: ${choices}.`,
    );
  }
  for (const id of ids) workspace.annotations.add({ id, kind, label: simpleName(id), nonbinding });
}
