import { harnessTime } from '../micro/entrant.js';
import type { Scenario } from '../scenario.js';
import { sweepEntrant } from '../sweeps/entrant.js';
import { generatedApp, shop } from '../sweeps/subjects.js';

export const cache: Scenario = {
  name: 'cache',
  title: 'Resolution cache size',
  about:
    "`select(name, Any).isUnsatisfied()` for the project's classes, a few of them often and most rarely, under each `resolution.cacheSize`. This resolves a bean and creates nothing. Injected references and an unqualified `get(Class)` do not go through this cache after their first use.",
  trials: (scale) =>
    [generatedApp(scale.tiny ? 20 : 2000), shop].map((subject) => ({
      label: subject.label,
      runs: scale.runs ?? 3,
      targets: [],
      entrants: (scale.tiny ? [4, 65_536] : [4, 32, 256, 1024, 65_536]).map((size) =>
        sweepEntrant(subject, {
          name: `cache-${size}`,
          env: { SINTER_RESOLUTION_CACHE_SIZE: String(size), HARNESS_MS: String(harnessTime(scale)) },
          program: 'sweep-cache',
          index: 'warm',
          seconds: 0.3 + harnessTime(scale) / 500 + subject.size / 5000,
        }),
      ),
    })),
};
