import { runsAt } from '../scale.js';
import type { Scenario } from '../scenario.js';
import { sweepEntrant } from '../sweeps/entrant.js';
import { observers, shop } from '../sweeps/subjects.js';

export const preloader: Scenario = {
  name: 'preloader',
  title: 'Preloader size',
  about:
    '`createContainer` with an index and no stored plan. `preloader-N` sets `bootstrap.preloaderThreadPoolSize` on a `FIXED` pool, so that the threads do start; `default` leaves the choice to `AUTO`. The generated app has an extension, and fires each of its events once at `Startup`, so the time includes whatever preloading saves. `start ms` is the part in which those first deliveries happen.',
  trials: (scale) =>
    [observers(scale.tiny ? 10 : 2000), shop].map((subject) => ({
      label: subject.label,
      runs: runsAt(scale),
      targets: [],
      entrants: [undefined, ...(scale.tiny ? [0, 1] : [0, 1, 2, 4])].map((size) =>
        sweepEntrant(subject, {
          name: size === undefined ? 'default' : `preloader-${size}`,
          env:
            size === undefined
              ? {}
              : {
                  SINTER_EXECUTOR_THREAD_POOL_TYPE: 'FIXED',
                  SINTER_EXECUTOR_THREAD_POOL_SIZE: '4',
                  SINTER_BOOTSTRAP_PRELOADER_THREAD_POOL_SIZE: String(size),
                },
          program: 'sweep-boot',
          index: 'warm',
          seconds: 0.25 + subject.size / 2500,
        }),
      ),
    })),
};
