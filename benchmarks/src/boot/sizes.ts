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
        .map((each) => bootEntrant(each, question, unused ? { beans, unused } : { beans })),
      targets: beans === scale.judgedBeans ? targets : [],
    };
  });
}
