import { currentRunner, type Key, type Selector, type SyntheticBean } from '#api';
import { simpleName, Types, type AnnotationRef, type Bean, type Requirement, type TypeRef } from '#model';
import {
  ANY,
  DEFAULT,
  elementOf,
  explainUnsatisfied,
  hasType,
  isResolvable,
  NearMisses,
  wrapped,
  type Workspace,
} from '#resolution';
import { boot, type Container, type ContainerOptions } from '#boot';
import { captureCaller } from '#loading';
import type { Focus } from '#planning';

/** What stands in for the beans of a type. Made by {@link mock}. */
export interface Mock {
  readonly selector: Selector<unknown>;
  readonly value: unknown;
}

export interface TestContainerOptions extends ContainerOptions {
  mocks?: Mock[];
}

/**
 * Has `value` injected wherever the type is asked for. Without qualifiers it stands in for all the type's
 * beans; with them, for those that have them.
 *
 * @example
 * ```ts
 * mock<Mailer>('Mailer', { send: vi.fn() })
 * ```
 */
export function mock<T>(selector: Selector<T>, value: NoInfer<Partial<T>>): Mock {
  return { selector, value };
}

/**
 * A container with only the beans under test and what they need. Nothing else is checked, loaded or
 * started, so an observer takes part only if it is among these. `root` defaults to the test's project.
 *
 * @example
 * ```ts
 * await using container = await createTestContainer(Checkout, { mocks: [mock('Mailer', mailer)] });
 * ```
 */
export function createTestContainer(
  subjects: Selector<unknown> | Selector<unknown>[],
  { mocks = [], ...options }: TestContainerOptions = {},
): Promise<Container> {
  const caller = captureCaller(createTestContainer);
  const standIns = mocks.map(standInFor);
  const focus: Focus = {
    adjust(program, beans, synthetics) {
      for (const [bean, definition] of synthetics) {
        if (standIns.includes(definition)) widen(program.workspace, bean, definition, beans);
      }
    },
    roots({ translator, workspace }, { resolver, definitions }, synthetics) {
      const found = [subjects].flat().flatMap((subject) => {
        const { type, qualifiers } = translator.requirementOf(subject);
        const { matches } = resolver.resolve({
          type,
          qualifiers: qualifiers.length > 0 ? qualifiers : [ANY],
        });
        if (matches.length === 0) {
          const wanted = { type, qualifiers };
          const nearMisses = new NearMisses(workspace, resolver, () => definitions);
          const { code, cause, details } = explainUnsatisfied(wanted, nearMisses);
          workspace.findings.problem(code, [cause, type.invalid ?? details.join('\n')].join('\n'));
        }
        return matches.filter((bean) => bean.kind !== 'removed');
      });
      const extensions = definitions.beans.filter(
        (bean) => bean.kind === 'class' && bean.role === 'extension',
      );
      return [...found, ...synthetics.keys(), ...extensions];
    },
  };
  const root = options.root ?? currentRunner()?.root ?? caller.stack.frames[0]?.path;
  return boot({ ...options, root, beans: [...(options.beans ?? []), ...standIns] }, caller, focus);
}

function standInFor({ selector, value }: Mock): SyntheticBean<unknown> {
  const { type, qualifiers }: { type: Key<unknown>; qualifiers?: SyntheticBean<unknown>['qualifiers'] } =
    typeof selector === 'object' ? selector : { type: selector };
  return { types: [type], qualifiers, alternative: true, create: () => value };
}

/** Gives a stand-in every qualifier under which its type is offered or asked for. */
function widen(
  workspace: Workspace,
  standIn: Bean,
  definition: SyntheticBean<unknown>,
  beans: readonly Bean[],
): void {
  const [type] = standIn.types;
  // A mock of one repository must not stand in for the others that share its base class.
  const replaced = beans.filter(
    (bean) => bean !== standIn && isResolvable(bean) && hasType(workspace, bean, type!),
  );
  const ofOthers = (candidate: TypeRef): boolean =>
    beans.some((bean) => bean !== standIn && !replaced.includes(bean) && hasType(workspace, bean, candidate));
  standIn.types = standIn.types.filter((each) => !ofOthers(each));

  const asked = beans.flatMap((bean) =>
    bean.dependencies.map((dependency): Requirement => {
      const isLookup =
        dependency.source === 'built-in' && [Types.Instance, Types.Provider].includes(dependency.type.id);
      if (dependency.source === 'all') return elementOf(dependency);
      return isLookup ? wrapped(dependency) : dependency;
    }),
  );
  if (
    replaced.length === 0 &&
    type!.id.startsWith(':#') &&
    !asked.some((each) => each.type.id === type!.id)
  ) {
    const hint = workspace.names.suggest(simpleName(type!.id));
    workspace.findings.problem(
      'invalid-synthetic-bean',
      `There is a mock of ${simpleName(type!.id)}, but no such type.\n${hint}`,
    );
  }
  if (definition.qualifiers?.length) return;
  const qualifiers: AnnotationRef[] = [
    DEFAULT,
    ANY,
    ...replaced.filter((bean) => bean.kind !== 'synthetic').flatMap((bean) => bean.qualifiers),
    ...asked.filter((each) => hasType(workspace, standIn, each.type)).flatMap((each) => each.qualifiers),
  ];
  standIn.qualifiers = [
    ...new Map(qualifiers.map((each) => [workspace.annotations.keyOf(each), each])).values(),
  ];
  // One that names its qualifiers is the more specific, and wins.
  standIn.priority = standIn.priority! - 1;
}
