import type { Image, PlanSlot } from '#image';
import { openProgram, suppliedBy, type Caller } from '#loading';
import {
  environmentMatches,
  isLittleEndian,
  wholeSection,
  type Catalogue,
  type Plan,
  type PlanHead,
} from '#model';
import { BeanResolver, createVocabulary, Findings, type Vocabulary } from '#resolution';
import type { Planned } from '../launch.js';
import { emitWarnings } from '../report/problem-report.js';
import { programOptions, type Setup } from '../setup.js';
import { GraphReader } from './graph-reader.js';
import { premisesOf } from './premises.js';
import { StoredTable } from './stored-table.js';

/**
 * The plan that was made earlier from the same model and premises. Its beans and types are decoded as they are
 * needed. It reports no problem: where there is one, it gives `undefined`, and planning finds it again.
 */
export function recallPlan(setup: Setup, image: Image, caller: Caller, slot: PlanSlot): Planned | undefined {
  if (image.problems.length > 0 || image.changedOutputs?.length) return undefined;
  for (const [json, ...sections] of slot.read()) {
    const head = JSON.parse(String(wholeSection(json!))) as PlanHead;
    if (head.littleEndian !== isLittleEndian()) continue;
    if (
      head.conditions.some(([condition, holds]) => environmentMatches(condition, setup.environment) !== holds)
    )
      continue;
    const reader = new GraphReader(head, sections);
    const vocabulary = vocabularyIn(head, reader);
    const findings = new Findings();
    const program = openProgram(
      image,
      { ...vocabulary, findings },
      {
        ...reader.read(head.modules),
        get files() {
          return reader.read(head.files);
        },
      },
      caller,
      programOptions(setup),
    );
    const { inputs, premises } = premisesOf(setup, image, program, head.extensionFiles) ?? {};
    if (!inputs || premises !== head.premises || findings.problems.length > 0) continue;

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
      files: image.files,
    };
  }
  return undefined;
}

function vocabularyIn(
  { typesById, typesByFile, typesByName, annotations }: PlanHead,
  reader: GraphReader,
): Vocabulary {
  const vocabulary = createVocabulary(undefined, {
    byId: new StoredTable(reader, typesById),
    byFile: new StoredTable(reader, typesByFile),
    byName: new StoredTable(reader, typesByName),
  });
  for (const annotation of annotations) vocabulary.annotations.add(annotation);
  return vocabulary;
}

function catalogueIn(
  { candidates, candidatesByType, candidatesByName }: PlanHead,
  reader: GraphReader,
): Catalogue {
  const [byType, byName] = [
    new StoredTable(reader, candidatesByType),
    new StoredTable(reader, candidatesByName),
  ];
  return { all: () => reader.read(candidates), byType: () => byType, byName: () => byName };
}

function planIn({ outline, beans, disabled, ranking }: PlanHead, reader: GraphReader): Plan {
  return {
    ...reader.read(outline),
    beans: () => reader.read(beans),
    disabled: () => reader.read(disabled),
    ranking: () => reader.read(ranking),
  };
}
