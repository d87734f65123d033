import type { Problem } from '#model';
import type { Defined } from '../boot/define.js';
import type { Planned } from '../boot/plan.js';
import { mentionsMintedId } from '../loading/class-identities.js';
import { LITTLE_ENDIAN, premisesOf, type Head } from './contents.js';
import { GraphWriter } from './graph-writer.js';

/** The sections of the plan's file; `undefined` if it rests on something that a later boot could not check. */
export function storePlan(
  { boot, wiring, beans: counts }: Planned,
  { listed, given }: Defined,
  warnings: readonly Problem[],
): Uint8Array[] | undefined {
  const { workspace, loader, translator, facts } = boot.sources;
  const { types, names, annotations } = workspace;
  const premises = premisesOf(boot, listed, given);
  // What was read by reflection is not in the model, and may be different next time.
  if (mentionsMintedId(premises) || [...types.declarations()].some(({ file }) => file === undefined))
    return undefined;
  if (translator.classes.hasFoundRemoved()) return undefined;

  const { resolver, outline, observers, wrappers } = wiring;
  const { catalogue } = resolver;
  const { byId, byFile } = types.tables();
  const writer = new GraphWriter();
  const references = {
    facts: writer.add(facts),
    typesById: writer.addTable(byId),
    typesByFile: writer.addTable(byFile),
    typesByName: writer.addTable(names.table()),
    candidates: writer.add(catalogue.all()),
    candidatesByType: writer.addTable(catalogue.byType()),
    candidatesByName: writer.addTable(catalogue.byName()),
    beans: writer.add(wiring.beans()),
    disabled: writer.add(wiring.disabled()),
    ranking: writer.add(wiring.ranking()),
    start: writer.add({ outline, observers, wrappers }),
    synthetics: writer.add([...wiring.synthetics.keys()]),
    handedOver: writer.add(
      wiring
        .beans()
        .filter(
          (bean) => bean.kind === 'class' && (loader.known(bean.type.id) ?? loader.hasMixins(bean.type)),
        ),
    ),
  };
  const graph = writer.finish();
  if (!graph) return undefined;
  const { leaves, shapes, words, starts } = graph;
  const head: Head = {
    premises,
    littleEndian: LITTLE_ENDIAN,
    counts,
    warnings,
    annotations: annotations.all(),
    ...references,
    leaves,
    shapes,
  };
  return [Buffer.from(JSON.stringify(head)), Buffer.from(words.buffer), Buffer.from(starts.buffer)];
}
