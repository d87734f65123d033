import type { Context, SyntheticBean, SyntheticObserver } from '#api';
import { Annotations, type AnnotatedType, type Bean, type Observer, type TypeId } from '#model';
import { defineBeans, has, type Definitions, type Enablement } from '#resolution';
import type { Wrapper } from '../injection/wrapping.js';
import type { Candidates } from './candidates.js';
import type { Boot } from './state.js';
import { declareTypes, describeSynthetic } from './synthetics.js';
import { defineWebBeans } from './web-beans.js';

/** The beans as data, and beside them the functions and objects that the program or extensions supplied. */
export interface Defined {
  readonly definitions: Definitions;
  readonly enablement: Enablement;
  readonly synthetics: Map<Bean, SyntheticBean<unknown>>;
  readonly syntheticObservers: Map<Observer, SyntheticObserver<unknown>>;
  readonly stepWrappers: Map<Bean, Wrapper[]>;
  readonly extensions: Map<TypeId, object>;
  readonly contexts: Map<TypeId, Context>;
  /** The classes that the options name, or that an extension added. */
  readonly passedIn: ReadonlySet<TypeId>;
}

/** Defines the beans of the scanned classes, and of what the program passes in. */
export function define(boot: Boot, candidates: Candidates): Defined {
  const { sources, options, parent } = boot;
  const { workspace, translator } = sources;
  const statics = (options.staticInjection ?? []).map((type) => translator.annotatedType(type).id);
  const typed = (options.beans ?? []).map((bean) => ({ bean, types: declareTypes(sources, bean) }));
  const enablement = readEnablement(boot, candidates);
  const classes = candidates.current();
  const definitions = defineBeans(workspace, classes, {
    // A child has no configuration of its own: to pass it an alternative is to choose that.
    ...(parent ? { alternatives: alternativesAmong(classes), interceptors: [], decorators: [] } : enablement),
    isBeanAnyway: candidates.isBeanAnyway,
  });

  const synthetics = new Map<Bean, SyntheticBean<unknown>>(parent ? [] : defineWebBeans(workspace));
  for (const { bean, types } of typed) {
    const data = types && describeSynthetic(sources, bean, types);
    if (data) synthetics.set(data, bean);
  }
  for (const bean of synthetics.keys()) definitions.beans.push(bean);
  return {
    definitions,
    enablement,
    synthetics,
    syntheticObservers: new Map(),
    stepWrappers: new Map(),
    extensions: new Map(),
    contexts: new Map(
      options.contexts?.map((context) => [translator.referenceTo(context.scope, 'scope').id, context]),
    ),
    passedIn: new Set([...candidates.listed, ...statics]),
  };
}

function alternativesAmong(types: readonly AnnotatedType[]): TypeId[] {
  return types
    .filter((type) => has(type, Annotations.Alternative) && !has(type, Annotations.Priority))
    .map(({ id }) => id);
}

function readEnablement(
  { sources: { workspace, translator }, settings }: Boot,
  { enabled }: Candidates,
): Enablement {
  const read = (setting: keyof Enablement): TypeId[] =>
    [...settings[setting], ...enabled[setting]].flatMap((key) => {
      const annotations = typeof key === 'string' ? workspace.annotations.labelled(key) : [];
      if (annotations.length === 1 && annotations[0]!.kind === 'stereotype') return annotations[0]!.id;
      const type = translator.typeOf(key);
      if (type.invalid === undefined) return type.id;
      workspace.findings.problem(
        'invalid-configuration',
        `"${setting}" lists ${JSON.stringify(type.id)}, which cannot be found.\n${type.invalid}`,
      );
      return [];
    });
  return {
    alternatives: read('alternatives'),
    interceptors: read('interceptors'),
    decorators: read('decorators'),
  };
}
