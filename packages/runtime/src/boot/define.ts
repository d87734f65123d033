import { applicationsOf, type SyntheticBean } from '#api';
import { Annotations, findAnnotation, type AnnotatedType, type Bean, type TypeId } from '#model';
import { defineBeans, has, patternOf, type Definitions, type Enablement } from '#resolution';
import type { ContainerOptions } from '../configuration/configuration.js';
import type { Settings } from '../configuration/table.js';
import { twoCopies } from '../loading/output-check.js';
import type { Sources } from './sources.js';
import { declareTypes, describeSynthetic } from './synthetics.js';
import { defineWebBeans } from './web-beans.js';

export interface Defined {
  readonly definitions: Definitions;
  readonly enablement: Enablement;
  readonly synthetics: Map<Bean, SyntheticBean<unknown>>;
  /** The classes that the options name. */
  readonly passedIn: ReadonlySet<TypeId>;
}

/** Defines the beans of the scanned classes, and of what the program passes in. */
export function define(
  sources: Sources,
  settings: Settings,
  options: ContainerOptions,
  isChild: boolean,
): Defined {
  const { workspace, translator } = sources;
  const listed = new Set((options.classes ?? []).map((type) => readListedClass(sources, type)));
  const statics = (options.staticInjection ?? []).map((type) => translator.annotatedType(type).id);
  const typed = (options.beans ?? []).map((bean) => ({ bean, types: declareTypes(sources, bean) }));
  const enablement = readEnablement(sources, settings);

  const all = settings['discovery.mode'] === 'all';
  const vetoed = patternOf(settings['bootstrap.vetoTypesWithoutBeanDefiningAnnotation']);
  const isImplicit = ({ exportedAs, name, file }: AnnotatedType): boolean =>
    all && exportedAs !== false && !vetoed?.test(name) && !vetoed?.test(`${file}#${name}`);
  const classes = listed.size > 0 ? [...new Set([...sources.classes, ...listed])] : sources.classes;
  const definitions = defineBeans(workspace, classes, {
    ...enablement,
    // A child has no configuration of its own: to pass it an alternative is to choose that.
    ...(isChild && { alternatives: alternativesAmong(listed), interceptors: [], decorators: [] }),
    isBeanAnyway: (type) => listed.has(type) || isImplicit(type),
  });

  const synthetics = new Map<Bean, SyntheticBean<unknown>>();
  for (const { bean, types } of typed) {
    const data = types && describeSynthetic(sources, bean, types);
    if (!data) continue;
    definitions.beans.push(data);
    synthetics.set(data, bean);
  }
  for (const [bean, definition] of isChild ? [] : defineWebBeans(workspace)) {
    definitions.beans.push(bean);
    synthetics.set(bean, definition);
  }
  return {
    definitions,
    enablement,
    synthetics,
    passedIn: new Set([...[...listed].map(({ id }) => id), ...statics]),
  };
}

function alternativesAmong(types: ReadonlySet<AnnotatedType>): TypeId[] {
  return [...types]
    .filter((type) => has(type, Annotations.Alternative) && !has(type, Annotations.Priority))
    .map(({ id }) => id);
}

function readListedClass({ workspace, translator }: Sources, type: Function): AnnotatedType {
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

function readEnablement({ workspace, translator }: Sources, settings: Settings): Enablement {
  const read = (setting: keyof Enablement): TypeId[] =>
    settings[setting].flatMap((key) => {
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
