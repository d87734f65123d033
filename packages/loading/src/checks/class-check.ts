// The plan comes from source, but the class that loads may have been built before or after that was read.
import { applicationsOf, type Application } from '#api';
import { problem, simpleName, type AnnotatedType, type Problem } from '#model';
import type { AnnotationTable } from '#resolution';
import type { ModuleSource } from '../modules/module-source.js';
import { compareAnnotations, type Difference } from './annotation-check.js';
import { compareSignatures } from './signature-check.js';
import { twoCopies } from './two-copies.js';

export function staleBuild(type: AnnotatedType, difference: string, { staleness }: ModuleSource): Problem {
  return problem(staleness.code, `${staleness.describe(type.file!)}: ${difference}.\n${staleness.fix}`, type);
}

/** The class, then those above it. A function or Proxy that stands in for a class is followed by that class. */
export function chainOf(loaded: Function): Function[] {
  const chain = new Set<Function>();
  for (
    let type: unknown = loaded;
    typeof type === 'function' && type !== Function.prototype && !chain.has(type);
  ) {
    chain.add(type);
    const made: unknown = (type.prototype as object | undefined)?.constructor;
    type =
      made !== type && typeof made === 'function' && made !== Object ? made : Object.getPrototypeOf(type);
  }
  return [...chain];
}

/** The first difference between a loaded class and what was read of it. `lineage` is its type, then its superclasses. */
export function checkClass(
  lineage: readonly AnnotatedType[],
  loaded: Function,
  annotations: AnnotationTable,
  modules: ModuleSource,
  warn: (warning: Problem) => void,
): Problem | undefined {
  if (lineage.length === 1 && isPlainlyCurrent(lineage[0]!, loaded)) return undefined;
  // Where the source itself is loaded, a class that differs from it is a mock, or extends one.
  const mayBeMock = modules.isSource(lineage[0]!.file!);
  let chain = chainOf(loaded);
  for (const [level, type] of lineage.entries()) {
    // Declarations and JavaScript do not show their decorators.
    if (!/(?<!\.d)\.[cm]?tsx?$/.test(type.file ?? '')) return undefined;
    const [own] = chain;
    if (!own)
      return mayBeMock
        ? undefined
        : staleBuild(lineage[level - 1]!, `it does not extend ${type.name} there`, modules);
    for (const difference of differencesIn(type, chain, annotations)) {
      if (!difference) continue;
      const found = explain(type, own, difference, modules);
      if (found.code === 'stale-output' && mayBeMock) return undefined;
      const isHonoured =
        difference.followsSource &&
        (found.code === 'unseen-annotation' ||
          (found.code === 'stale-output' && modules.staleness.modelIsNewer));
      if (difference.harmless || isHonoured) warn(found);
      else return found;
    }
    // Past a mixin or another library's decorator, the next scanned class can be anywhere in the chain.
    const isExact = !type.hasOtherDecorators && !type.shape?.open;
    const above = lineage[level + 1];
    if (!above) {
      const extra = isExact && !type.superclass && chain[1];
      return extra && applicationsOf(extra).length > 0 && modules.driftOf(type.file!)
        ? staleBuild(type, `it still extends ${extra.name} there`, modules)
        : undefined;
    }
    const next = isExact ? 1 : chain.findIndex(({ name }, at) => at > 0 && name === simpleName(above.id));
    if (next < 0) return undefined;
    chain = chain.slice(next);
  }
  return undefined;
}

/** Settles the commonest kind of bean in a third of the time: one with a built-in scope, a constructor and no more. */
function isPlainlyCurrent(
  { annotations, members, parameters = [] }: AnnotatedType,
  loaded: Function,
): boolean {
  const applications = applicationsOf(loaded);
  if (members || annotations?.length !== 1 || applications.length !== 1 || annotations[0]!.members)
    return false;
  const { definition, args } = applications[0]!.annotation;
  if (definition.id !== annotations[0]!.id || args.length > 0 || loaded.length !== parameters.length)
    return false;
  if (Object.getPrototypeOf(loaded) !== Function.prototype || parameters.some((each) => each.annotations))
    return false;
  const signature = `constructor(${parameters.map(({ name }) => name).join(', ')})`;
  return parameters.length === 0 || Function.prototype.toString.call(loaded).includes(signature);
}

function differencesIn(
  type: AnnotatedType,
  chain: readonly Function[],
  table: AnnotationTable,
): (Difference | undefined)[] {
  if (!type.hasOtherDecorators)
    return [
      compareAnnotations(type, applicationsOf(chain[0]!), table),
      compareSignatures(type, chain.slice(0, 1), table),
    ];
  // Another library's decorator may have put any number of layers around the class, and Sinter's may stand on each.
  const applications = new Set<Application>();
  let closest: Difference | undefined;
  for (const [depth, layer] of chain.entries()) {
    for (const application of applicationsOf(layer)) applications.add(application);
    const difference = compareAnnotations(type, [...applications], table);
    if (!difference) return [compareSignatures(type, chain.slice(0, depth + 2), table)];
    if (!closest?.extra) closest = difference;
  }
  // A replacement that only calls the class leaves no way to it.
  const isHidden = !chain.some((layer) => Function.prototype.toString.call(layer).startsWith('class'));
  return isHidden ? [] : [closest, compareSignatures(type, chain, table)];
}

function explain(
  type: AnnotatedType,
  loaded: Function,
  { text, extra }: Difference,
  modules: ModuleSource,
): Problem {
  if (!extra)
    return (
      (applicationsOf(loaded).length === 0 && twoCopies(type.name, type)) || staleBuild(type, text, modules)
    );
  // A fresh build has more annotations than its source shows if a function applies them.
  const drift = modules.driftOf(type.file!);
  if (drift === 'index' || (drift && !type.hasOtherDecorators)) return staleBuild(type, text, modules);
  const message =
    `${extra}, but no such decorator was read in ${type.file}, so it has no effect.\n` +
    'If a function applies it, write it there directly, or combine annotations with stereotype(). ' +
    `Otherwise ${modules.staleness.commands}.`;
  return problem('unseen-annotation', message, type);
}
