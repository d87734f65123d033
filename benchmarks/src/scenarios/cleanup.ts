import { bootEntrant, collecting } from '../boot/entrant.js';
import { sinterPlanning } from '../boot/sinter.js';
import { counted } from '../scale.js';
import type { Scenario } from '../scenario.js';

const contenders = ['eager', 'lazy'].flatMap((loading) =>
  ['on', 'off'].map((state) =>
    collecting({
      ...sinterPlanning,
      name: `${loading}-cleanup-${state}`,
      pace: 1,
      env: {
        ...sinterPlanning.env,
        SINTER_BOOTSTRAP_LOADING: loading,
        SINTER_BOOTSTRAP_ALLOW_OPTIMIZED_CLEANUP: state,
      },
    }),
  ),
);

export const cleanup: Scenario = {
  name: 'cleanup',
  title: 'Cleanup with 80% of the beans unused',
  about:
    "The whole heap of a running container, Node's own included, after an answer that needs every used bean and a full collection. `bootstrap.allowOptimizedCleanup` is on or off, and loading is eager, the default, or lazy. Each boot makes its plan, and so has had every bean in memory.",
  sized: true,
  trials: (scale) =>
    scale.beans.slice(0, 1).map((beans) => ({
      label: counted(beans, 'beans'),
      runs: scale.runs ?? 3,
      entrants: contenders.map((each) => bootEntrant(each, 'all', { beans, unused: 0.8 })),
      targets:
        beans === scale.judgedBeans
          ? [
              {
                metric: 'retained MiB',
                of: 'eager-cleanup-on',
                against: ['eager-cleanup-off'],
                rule: 'at most',
                bound: 0.4,
              },
            ]
          : [],
    })),
};
