import type { Question } from 'tools/generator';
import { counted, LARGE, runsAt, type Scale } from '../scale.js';
import type { Target, Trial } from '../scenario.js';
import { bootEntrant, type Contender } from './entrant.js';
import { FLOOR } from './peers.js';

interface Race {
  readonly contenders: readonly Contender[];
  readonly question: Question;
  readonly unused?: number;
  readonly targets: readonly Target[];
}

const FILES_PER_BEAN = 1.1;

/** Node opens all the files of a graph of static imports at once, and ends with EMFILE beyond this. */
function openFilesLimit(): number {
  const { userLimits } = process.report.getReport() as {
    userLimits?: { open_files: { hard: number | string } };
  };
  const limit = userLimits?.open_files.hard;
  return typeof limit === 'number' ? limit : Infinity;
}

/** A trial for each size of app. */
export function atEachSize(scale: Scale, { contenders, question, unused, targets }: Race): Trial[] {
  return scale.beans.map((beans) => {
    const enters = ({ name }: Contender): boolean =>
      beans < LARGE || scale.everyone || [contenders[0]?.name, 'sinter-cold', FLOOR, 'nestjs'].includes(name);
    return {
      label: counted(beans, 'beans'),
      runs: runsAt(scale, beans),
      entrants: contenders
        .filter(enters)
        .filter(({ name }) => name.startsWith('sinter') || beans * FILES_PER_BEAN < openFilesLimit())
        .map((each) => bootEntrant(each, question, unused ? { beans, unused } : { beans })),
      targets: beans === scale.judgedBeans ? targets : [],
    };
  });
}
