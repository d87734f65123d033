import type { Context, SyntheticBean, SyntheticObserver } from '#api';
import {
  Annotations,
  simpleName,
  Types,
  type AnnotatedType,
  type Bean,
  type Observer,
  type TypeId,
} from '#model';
import { defineBeans, defineSyntheticBean, has, type Definitions, type Workspace } from '#resolution';
import type { Wrapper } from '../injection/wrapping.js';
import type { Candidates } from './candidates.js';
import { readGiven, type Given } from './given.js';
import type { Boot } from './state.js';
import { WEB_BEANS } from './web-beans.js';

/** The beans as data, and beside them the functions and objects that the program or extensions supplied. */
export interface Defined {
  readonly definitions: Definitions;
  readonly given: Given;
  readonly synthetics: Map<Bean, SyntheticBean<unknown>>;
  readonly syntheticObservers: Map<Observer, SyntheticObserver<unknown>>;
  readonly stepWrappers: Map<Bean, Wrapper[]>;
  readonly extensions: Map<TypeId, object>;
  readonly contexts: Map<TypeId, Context>;
  /** The classes that the options list, or that an extension added. */
  readonly listed: ReadonlySet<TypeId>;
}

/** Defines the beans of the scanned classes, and of what the program passes in. */
export function define(boot: Boot, candidates: Candidates): Defined {
  const { sources, parent } = boot;
  const { workspace } = sources;
  const given = readGiven(boot, candidates.enabled);
  const classes = candidates.current();
  const definitions = defineBeans(workspace, classes, {
    // A child has no configuration of its own: to pass it an alternative is to choose that.
    ...(parent
      ? { alternatives: alternativesAmong(classes), interceptors: [], decorators: [] }
      : given.enablement),
    isBeanAnyway: candidates.isBeanAnyway,
  });

  const synthetics = new Map<Bean, SyntheticBean<unknown>>();
  if (!parent) for (const [id, supplier] of WEB_BEANS) synthetics.set(defineWebBean(workspace, id), supplier);
  for (const [description, supplier] of given.synthetics)
    synthetics.set(defineSyntheticBean(workspace, description), supplier);
  for (const bean of synthetics.keys()) definitions.beans.push(bean);
  return {
    definitions,
    given,
    synthetics,
    syntheticObservers: new Map(),
    stepWrappers: new Map(),
    extensions: new Map(),
    contexts: new Map(given.contexts),
    listed: candidates.listed,
  };
}

function defineWebBean(workspace: Workspace, id: TypeId): Bean {
  const bean = defineSyntheticBean(workspace, {
    types: [{ id }],
    qualifiers: [],
    scope: Annotations.RequestScoped,
    dependencies: [{ type: { id: Types.Container }, qualifiers: [] }],
    async: false,
  });
  return { ...bean, label: simpleName(id), builtIn: true };
}

function alternativesAmong(types: readonly AnnotatedType[]): TypeId[] {
  return types
    .filter((type) => has(type, Annotations.Alternative) && !has(type, Annotations.Priority))
    .map(({ id }) => id);
}
