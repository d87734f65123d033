import type { Discovery, PlanSlot } from '#discovery';
import {
  openProgram,
  readInputs,
  readListedClass,
  suppliedBy,
  type Caller,
  type Inputs,
  type Program,
} from '#loading';
import { environmentMatches, isLittleEndian, type Catalogue, type Plan, type PlanHead } from '#model';
import { BeanResolver, createVocabulary, Findings, type Vocabulary } from '#resolution';
import type { Planned } from '../launch.js';
import { emitWarnings } from '../report/problem-report.js';
import { programOptions, type Setup } from '../setup.js';
import { GraphReader } from './graph-reader.js';
import { premisesOf } from './premises.js';

type Head = Omit<PlanHead, 'leaves' | 'shapes'>;

/**
 * The plan that was made earlier from the same model and premises. Its beans and types are decoded as they are
 * needed. It reports no problem: where there is one, it gives `undefined`, and planning finds it again.
 */
export function recallPlan(
  setup: Setup,
  discovery: Discovery,
  caller: Caller,
  slot: PlanSlot,
): Planned | undefined {
  if (discovery.problems.length > 0 || discovery.changedOutputs?.length) return undefined;
  for (const [text, words, starts] of slot.read()) {
    const { leaves, shapes, ...head } = JSON.parse(String(text)) as PlanHead;
    if (head.littleEndian !== isLittleEndian()) continue;
    if (
      head.conditions.some(([condition, holds]) => environmentMatches(condition, setup.environment) !== holds)
    )
      continue;
    const reader = new GraphReader({ leaves, shapes, words: asWords(words!), starts: asWords(starts!) });
    const vocabulary = vocabularyIn(head, reader);
    const findings = new Findings();
    const program = openProgram(
      discovery,
      { ...vocabulary, findings },
      reader.read(head.modules),
      caller,
      programOptions(setup),
    );
    const inputs = confirm(setup, discovery, program, head.premises);
    if (!inputs || findings.problems.length > 0) continue;

    findings.warnings.unshift(...setup.findings.warnings, ...head.warnings);
    emitWarnings(findings.warnings, setup.root);
    return {
      plan: planIn(head, reader),
      resolver: new BeanResolver(
        vocabulary,
        catalogueIn(head, reader),
        setup.settings['resolution.cacheSize'],
      ),
      supplied: suppliedBy(inputs, reader.read(head.synthetics)),
      program,
      origin: 'stored',
      files: discovery.files,
    };
  }
  return undefined;
}

function asWords({ buffer, byteOffset, length }: Buffer): Int32Array {
  return new Int32Array(buffer, byteOffset, length / Int32Array.BYTES_PER_ELEMENT);
}

/** What the program passes in, if that is what the plan was made for. */
function confirm(setup: Setup, discovery: Discovery, program: Program, premises: string): Inputs | undefined {
  try {
    const listed = new Set(setup.options.classes?.map((type) => readListedClass(program, type).id));
    const inputs = readInputs(program, setup.options, setup.settings);
    return premisesOf(setup, discovery, program, listed, inputs) === premises ? inputs : undefined;
  } catch {
    // A class that was removed then may be passed in now. A real fault comes up again in planning.
    return undefined;
  }
}

function vocabularyIn(
  { typesById, typesByFile, typesByName, annotations }: Head,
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
  { candidates, candidatesByType, candidatesByName }: Head,
  reader: GraphReader,
): Catalogue {
  const [byType, byName] = [reader.table(candidatesByType), reader.table(candidatesByName)];
  return { all: () => reader.read(candidates), byType: () => byType, byName: () => byName };
}

function planIn({ outline, beans, disabled, ranking }: Head, reader: GraphReader): Plan {
  return {
    ...reader.read(outline),
    beans: () => reader.read(beans),
    disabled: () => reader.read(disabled),
    ranking: () => reader.read(ranking),
  };
}
