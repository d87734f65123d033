import { isBuiltIn, type Bean, type TypeRef } from '#model';
import {
  hasType,
  refuseStoredBeans,
  requirementOf,
  resolveBeans,
  validate,
  validateStoredState,
  type Deployment,
} from '#resolution';
import type { Extensions } from '../extensions/extensions.js';
import { Candidates } from './candidates.js';
import { beansInUse, rootsOf } from './cleanup.js';
import { define, type Defined } from './define.js';
import { validateInheritedWrappers, validateLoadability } from './loadability.js';
import type { Boot } from './state.js';

/** The whole application as data. What is wrong with it is in the workspace's findings. */
export interface Analysis {
  readonly defined: Defined;
  readonly deployment: Deployment;
  /** The beans that are kept for their own sake, each with the reason. */
  readonly roots: ReadonlyMap<Bean, string>;
  readonly kept: readonly Bean[];
  /** The application's beans, not the built-in ones. */
  readonly discovered: number;
  readonly extensions: Extensions | undefined;
}

/** From annotated types to a validated graph. Of the application's code, only extensions run. */
export async function analyse(boot: Boot): Promise<Analysis> {
  const { settings, sources, stopwatch, parent, focus } = boot;
  const { workspace } = sources;
  const provided = boot.inspecting
    ? settings.provided.map((key) => sources.translator.typeOf(key, true))
    : [];
  const candidates = new Candidates(boot);
  const extensions = await stopwatch.time('extensions', () => startExtensions(boot, candidates));

  const defined = await stopwatch.time('define', () => define(boot, candidates));
  await stopwatch.time('extensions', () => extensions?.afterDefinition(defined));
  const { definitions, given, synthetics, listed } = defined;
  focus?.adjust(sources, definitions.beans, synthetics);

  const deployment = await stopwatch.time('resolve', () =>
    resolveBeans(workspace, definitions, {
      ...given.enablement,
      cacheSize: settings['resolution.cacheSize'],
      parent: parent?.plan,
    }),
  );
  excuseProvided(deployment, provided);

  const removes = !parent && !focus && settings['bootstrap.allowOptimizedCleanup'];
  const { roots, kept } = await stopwatch.time('cleanup', () => {
    const found = removes
      ? rootsOf(deployment, sources, [...listed, ...given.statics], settings)
      : new Map<Bean, string>();
    const starts = focus?.roots(sources, deployment, synthetics) ?? (removes && found.keys());
    return { roots: found, kept: starts ? beansInUse(deployment, starts) : definitions.beans };
  });

  await stopwatch.time('validate', () => {
    const checked = focus ? kept : definitions.beans;
    validate(deployment, checked);
    validateLoadability(sources, checked);
    let root = parent;
    while (root?.parent) root = root.parent;
    if ((root?.plan ?? boot.options).sessionStore?.storesState)
      (root ? refuseStoredBeans : validateStoredState)(deployment, checked);
    if (parent) validateInheritedWrappers(workspace.findings, parent, checked);
  });
  return {
    defined,
    deployment,
    roots,
    kept,
    extensions,
    discovered: definitions.beans.filter((bean) => !isBuiltIn(bean)).length,
  };
}

async function startExtensions(boot: Boot, candidates: Candidates): Promise<Extensions | undefined> {
  const [first] = candidates.extensions();
  if (!first) return undefined;
  if (boot.parent) {
    const message = `${first.name} is an extension, which a child container cannot have.\nPass it to createContainer().`;
    boot.sources.workspace.findings.problem('invalid-extension', message, first);
    return undefined;
  }
  const extensions = new (await import('../extensions/extensions.js')).Extensions(boot, candidates);
  await extensions.beforeDefinition();
  return extensions;
}

/** A point that no bean satisfies is taken on trust if the program says that it supplies the type. */
function excuseProvided(
  { workspace, definitions, resolver }: Deployment,
  provided: readonly TypeRef[],
): void {
  for (const { id, invalid } of provided) {
    if (invalid !== undefined)
      workspace.findings.problem(
        'invalid-configuration',
        `"provided" lists ${JSON.stringify(id)}.\n${invalid}`,
      );
  }
  if (provided.length === 0) return;
  const offered = { types: provided.flatMap((type) => workspace.types.closure(type)) };
  for (const dependency of definitions.beans.flatMap((bean) => bean.dependencies)) {
    const requirement = requirementOf(dependency);
    if (
      requirement &&
      resolver.resolve(requirement).settled.length === 0 &&
      hasType(workspace, offered, requirement.type)
    ) {
      Object.assign(dependency, { source: 'nothing' });
    }
  }
}
