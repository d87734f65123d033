import { mentionsMintedId, type BoundPlan, type Program } from '#loading';
import { isLittleEndian, type PlanHead } from '#model';
import { GraphWriter } from './graph-writer.js';

/** The sections of a stored plan. Undefined if the plan rests on something that a later boot could not check. */
export function encodePlan(
  { workspace: { types, names, annotations }, modules }: Program,
  { plan, resolver: { catalogue }, supplied }: BoundPlan,
  {
    premises,
    extensionFiles,
    conditions,
    warnings,
  }: Pick<PlanHead, 'premises' | 'extensionFiles' | 'conditions' | 'warnings'>,
): Buffer[] | undefined {
  // What was read by reflection is not in the model, and may be different next time.
  const hasReflected = [...types.declarations()].some(
    ({ kind, file }) => kind === 'class' && file === undefined,
  );
  if (hasReflected || mentionsMintedId(premises)) return undefined;

  const {
    counts,
    eager,
    async,
    observers,
    events,
    wrappers,
    usesRequests,
    injectsContainer,
    omitted,
    frameworkPlan,
  } = plan;
  const { byId, byFile } = types.tables();
  const { files, ...summary } = modules;
  const writer = new GraphWriter();
  const references = {
    modules: writer.add(summary),
    files: writer.add(files),
    typesById: writer.addTable(byId),
    typesByFile: writer.addTable(byFile),
    typesByName: writer.addTable(names.table()),
    candidates: writer.add(catalogue.all()),
    candidatesByType: writer.addTable(catalogue.byType()),
    candidatesByName: writer.addTable(catalogue.byName()),
    outline: writer.add({
      counts,
      eager,
      async,
      observers,
      events,
      wrappers,
      usesRequests,
      injectsContainer,
      omitted,
      frameworkPlan,
    }),
    beans: writer.add(plan.beans()),
    disabled: writer.add(plan.disabled()),
    ranking: writer.add(plan.ranking()),
    synthetics: writer.add([...supplied.synthetics.keys()]),
  };
  const graph = writer.finish();
  if (!graph) return undefined;
  const { common, shapes, words, starts, offsets, text } = graph;
  const encoding = /[\u0100-\uffff]/.test(text) ? 'utf16le' : 'latin1';
  const head: PlanHead = {
    premises,
    extensionFiles,
    conditions,
    encoding,
    littleEndian: isLittleEndian(),
    warnings,
    annotations: annotations.all(),
    ...references,
    common,
    shapes,
  };
  return [
    Buffer.from(JSON.stringify(head)),
    ...[words, starts, offsets].map(({ buffer }) => Buffer.from(buffer)),
    Buffer.from(text, encoding),
  ];
}
