import { applicationsOf, type Context, type Key, type SyntheticBean } from '#api';
import { Annotations, findAnnotation, type AnnotatedType, type TypeId } from '#model';
import type { Enablement, SyntheticDescription } from '#resolution';
import { twoCopies } from '../checks/two-copies.js';
import { readContexts } from './contexts.js';
import type { Program } from './program.js';
import { declareTypes, describeSynthetic } from './synthetics.js';

/** The keys of the alternatives, interceptors and decorators to enable. */
export type Enabled = Readonly<Record<keyof Enablement, readonly Key<unknown>[]>>;

export interface InputOptions {
  readonly beans?: readonly SyntheticBean<unknown>[] | undefined;
  readonly staticInjection?: readonly Function[] | undefined;
  readonly contexts?: readonly Context[] | undefined;
}

/** What the program passes in, with its classes, keys and annotations turned into the model's data. */
export interface Inputs {
  readonly statics: readonly TypeId[];
  readonly enablement: Enablement;
  readonly synthetics: ReadonlyMap<SyntheticDescription, SyntheticBean<unknown>>;
  readonly contexts: ReadonlyMap<TypeId, Context>;
}

/** The lists in `enabled` follow each other: that of the settings, then that of extensions. */
export function readInputs(program: Program, options: InputOptions, ...enabled: Enabled[]): Inputs {
  const { translator } = program;
  const statics = (options.staticInjection ?? []).map((type) => translator.annotatedType(type).id);
  // All types are declared first, since one synthetic bean may depend on a name that another introduces.
  const typed = (options.beans ?? []).map((bean) => ({ bean, types: declareTypes(program, bean) }));
  const enablement = readEnablement(program, enabled);
  const synthetics = new Map<SyntheticDescription, SyntheticBean<unknown>>();
  for (const { bean, types } of typed) {
    const description = types && describeSynthetic(program, bean, types);
    if (description) synthetics.set(description, bean);
  }
  const contexts = readContexts(program, options.contexts ?? []);
  return { statics, enablement, synthetics, contexts };
}

function readEnablement({ workspace, translator }: Program, enabled: readonly Enabled[]): Enablement {
  const read = (setting: keyof Enablement): TypeId[] =>
    enabled
      .flatMap((each) => each[setting])
      .flatMap((key) => {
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

/** The model of a class that the program lists as a bean or an extension. */
export function readListedClass({ workspace, translator }: Program, type: Function): AnnotatedType {
  const annotated = translator.annotatedType(type);
  const foreign =
    annotated.file === undefined && applicationsOf(type).length === 0 && isDecoratedByAnotherCopy(type);
  const duplicate = foreign ? twoCopies(annotated.name) : undefined;
  if (duplicate) workspace.findings.problems.push(duplicate);
  // What a producer names with a string becomes a type, as it does for a synthetic bean.
  for (const { annotations } of annotated.members ?? []) {
    const key = findAnnotation(annotations, Annotations.Produces)?.types?.[0];
    if (key?.byName) translator.typeOf(key.id, true);
  }
  return annotated;
}

function isDecoratedByAnotherCopy(type: Function): boolean {
  return Reflect.getOwnMetadataKeys(type).some((key) => String(key) === 'Symbol(sinter-di.applications)');
}
