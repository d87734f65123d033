import type { Discovery, PlanSlot } from '#discovery';
import { BeanResolver, createVocabulary, Findings, type Catalogue, type Vocabulary } from '#resolution';
import { readListedClass } from '../boot/candidates.js';
import { readGiven, type Given } from '../boot/given.js';
import { validateLoadability } from '../boot/loadability.js';
import type { Planned } from '../boot/plan.js';
import { emitWarnings } from '../boot/problem-report.js';
import type { Program } from '../boot/program.js';
import { meetProgram, type Knowledge } from '../boot/sources.js';
import type { Boot, Setup } from '../boot/state.js';
import { WEB_BEANS } from '../boot/web-beans.js';
import type { Wiring } from '../engine.js';
import { LITTLE_ENDIAN, premisesOf, SECTION_COUNT, type Head } from './contents.js';
import { GraphReader } from './graph-reader.js';

/**
 * The plan that an earlier boot made from the same model and premises. Its beans and types are decoded as they
 * are needed. It reports no problem: where there is one, it gives `undefined`, and planning finds it again.
 */
export function recallPlan(
  setup: Setup,
  discovery: Discovery,
  program: Program,
  slot: PlanSlot,
  { warnings }: Findings,
): Planned | undefined {
  const sections = discovery.problems.length === 0 ? slot.read(SECTION_COUNT) : undefined;
  if (!sections) return undefined;
  const [text, words, starts] = sections as [Buffer, Buffer, Buffer];
  const { leaves, shapes, ...head } = JSON.parse(text.toString()) as Head;
  if (head.littleEndian !== LITTLE_ENDIAN) return undefined;
  const reader = new GraphReader({ leaves, shapes, words: asWords(words), starts: asWords(starts) });

  const findings = new Findings();
  const workspace = { ...vocabularyOf(head, reader), findings };
  const boot = {
    ...setup,
    sources: meetProgram(setup, discovery, program, workspace, reader.read(head.facts)),
  };
  const given = confirm(boot, head.premises);
  if (given) validateLoadability(boot.sources, reader.read(head.handedOver));
  if (!given || findings.problems.length > 0) return undefined;

  findings.warnings.push(...warnings, ...head.warnings);
  emitWarnings(findings.warnings, setup.root);
  const resolver = new BeanResolver(
    { types: workspace.types, names: workspace.names, annotations: workspace.annotations },
    catalogueIn(head, reader),
    setup.settings['resolution.cacheSize'],
  );
  return { boot, wiring: wiringIn(head, reader, resolver, given), beans: head.counts, origin: 'stored' };
}

type Contents = Omit<Head, 'leaves' | 'shapes'>;

function asWords({ buffer, byteOffset, length }: Buffer): Int32Array {
  return new Int32Array(buffer, byteOffset, length / Int32Array.BYTES_PER_ELEMENT);
}

/** What the program passes in, if that is what the plan was made for. */
function confirm(boot: Boot<Knowledge>, premises: string): Given | undefined {
  try {
    const listed = new Set(boot.options.classes?.map((type) => readListedClass(boot.sources, type).id));
    const given = readGiven(boot);
    if (boot.sources.translator.classes.hasFoundRemoved()) return undefined;
    return premisesOf(boot, listed, given) === premises ? given : undefined;
  } catch {
    // Such as for a class that was removed then, and is passed in now. A real fault comes up again in planning.
    return undefined;
  }
}

function vocabularyOf(
  { typesById, typesByFile, typesByName, annotations }: Contents,
  reader: GraphReader,
): Vocabulary {
  const vocabulary = createVocabulary(undefined, {
    byId: reader.table(typesById),
    byFile: reader.table(typesByFile),
    byName: reader.table(typesByName),
  });
  for (const annotation of annotations) vocabulary.annotations.add(annotation);
  return vocabulary;
}

function catalogueIn(
  { candidates, candidatesByType, candidatesByName }: Contents,
  reader: GraphReader,
): Catalogue {
  const [byType, byName] = [reader.table(candidatesByType), reader.table(candidatesByName)];
  return { all: () => reader.read(candidates), byType: () => byType, byName: () => byName };
}

function wiringIn(
  { beans, disabled, ranking, start, synthetics }: Contents,
  reader: GraphReader,
  resolver: BeanResolver,
  given: Given,
): Wiring {
  const suppliers = [...WEB_BEANS.values(), ...given.synthetics.values()];
  return {
    ...reader.read(start),
    resolver,
    beans: () => reader.read(beans),
    disabled: () => reader.read(disabled),
    ranking: () => reader.read(ranking),
    synthetics: new Map(reader.read(synthetics).map((bean, index) => [bean, suppliers[index]!])),
    syntheticObservers: new Map(),
    stepWrappers: new Map(),
    extensions: new Map(),
    contexts: given.contexts,
  };
}
