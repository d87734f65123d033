import { withTypes } from '../boot/libraries.js';
import { sinterCold, sinterWarm } from '../boot/sinter.js';
import { atEachSize } from '../boot/sizes.js';
import { LARGE } from '../scale.js';
import type { Scenario } from '../scenario.js';

export const bootLibraries: Scenario = {
  name: 'boot-libraries',
  title: "Boot with libraries' types",
  about:
    "The app also produces a type of each of ten packages, and injects it, mostly by a supertype: axios, bullmq, drizzle-orm, fastify, ioredis, kysely, mongodb, pino, typeorm and zod. In the `-own` twin, the app declares types of those names itself. Neither loads a library's code, so the difference is what reading the declarations costs. The first answer needs every generated bean.",
  sized: true,
  trials: (scale) =>
    atEachSize(
      { ...scale, beans: scale.beans.filter((beans) => beans < LARGE) },
      {
        contenders: [sinterCold, sinterWarm].flatMap((each) => [
          withTypes(each, 'libraries'),
          withTypes(each, 'own'),
        ]),
        question: 'all',
        targets: [
          {
            metric: 'ms',
            of: 'sinter-cold-libraries',
            against: ['sinter-cold-own'],
            rule: 'at most',
            bound: 1.25,
          },
          {
            metric: 'ms',
            of: 'sinter-warm-libraries',
            against: ['sinter-warm-own'],
            rule: 'at most',
            bound: 1.03,
          },
        ],
      },
    ),
};
