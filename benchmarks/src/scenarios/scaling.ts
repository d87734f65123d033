import type { Report } from 'sinter-di';
import { buildEmptyApp } from '../boot/empty.js';
import { collecting, MIB, prepareBoot } from '../boot/entrant.js';
import { boot } from '../boot/process.js';
import { sinterLazyPlanning, sinterPlanning } from '../boot/sinter.js';
import { counted, runsAt } from '../scale.js';
import type { Entrant, Scenario } from '../scenario.js';

export const scaling: Scenario = {
  name: 'scaling',
  title: 'Ten times the beans',
  about:
    "The time is the sum of `report().phases`, less `load`, in an eager boot that has an index and makes its plan. The memory is that of such a lazy boot that touches few beans, less that of an empty process, so that neither the app's code nor Node's own size hides Sinter's growth.",
  trials(scale) {
    const beans = scale.tiny ? 200 : 20_000;
    const [small, large] = [ownCost(beans / 10), ownCost(beans)];
    return [
      {
        label: "Sinter's own cost",
        runs: runsAt(scale, beans),
        entrants: [small, large],
        targets: ['ms', 'peak MiB', 'retained MiB'].map((metric) => ({
          metric,
          of: large.name,
          against: [small.name],
          rule: 'at most',
          bound: 12,
        })),
      },
    ];
  },
};

function ownCost(beans: number): Entrant {
  return {
    name: counted(beans, 'beans'),
    seconds: 0.4 + beans / 2000,
    async prepare(workshop) {
      const eager = await prepareBoot(workshop, sinterPlanning, 'all', { beans });
      const lazy = await prepareBoot(workshop, collecting(sinterLazyPlanning), 'few', { beans });
      const empty = await boot(buildEmptyApp(workshop), 'all', collecting({}));
      return async () => {
        const { phases } = (await eager()).report as Report;
        const { load: _, ...own } = phases;
        const { peakBytes, retainedBytes = NaN } = await lazy();
        const metrics = {
          ms: Object.values(own).reduce((sum, time) => sum + time, 0),
          'peak MiB': (peakBytes - empty.peakBytes) / MIB,
          'retained MiB': (retainedBytes - (empty.retainedBytes ?? NaN)) / MIB,
        };
        return { metrics, details: phases };
      };
    },
  };
}
