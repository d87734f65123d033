import type { Context, Key, SyntheticBean } from '#api';
import type { TypeId } from '#model';
import type { Enablement, SyntheticDescription } from '#resolution';
import type { Knowledge } from './sources.js';
import type { Boot } from './state.js';
import { declareTypes, describeSynthetic } from './synthetics.js';

/** What the program passes in, with its classes, keys and annotations turned into the model's data. */
export interface Given {
  readonly statics: readonly TypeId[];
  readonly enablement: Enablement;
  readonly synthetics: ReadonlyMap<SyntheticDescription, SyntheticBean<unknown>>;
  readonly contexts: ReadonlyMap<TypeId, Context>;
}

/** What extensions have enabled, after what the configuration does. */
export type Enabled = Record<keyof Enablement, Key<unknown>[]>;

export function readGiven(boot: Boot<Knowledge>, enabled?: Enabled): Given {
  const { sources, options } = boot;
  const { translator } = sources;
  const statics = (options.staticInjection ?? []).map((type) => translator.annotatedType(type).id);
  // All types first, since one synthetic bean may depend on a name that another introduces.
  const typed = (options.beans ?? []).map((bean) => ({ bean, types: declareTypes(sources, bean) }));
  const enablement = readEnablement(boot, enabled);
  const synthetics = new Map<SyntheticDescription, SyntheticBean<unknown>>();
  for (const { bean, types } of typed) {
    const description = types && describeSynthetic(sources, bean, types);
    if (description) synthetics.set(description, bean);
  }
  const contexts = new Map(
    options.contexts?.map((context) => [translator.referenceTo(context.scope, 'scope').id, context]),
  );
  return { statics, enablement, synthetics, contexts };
}

function readEnablement(
  { sources: { workspace, translator }, settings }: Boot<Knowledge>,
  enabled: Enabled | undefined,
): Enablement {
  const read = (setting: keyof Enablement): TypeId[] =>
    [...settings[setting], ...(enabled?.[setting] ?? [])].flatMap((key) => {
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
