import { flavours } from 'tools/generator';
import { bootEntrant, type Contender } from '../boot/entrant.js';
import { boot } from '../boot/process.js';
import { serverEntrant, THROUGHPUT } from '../http/entrant.js';
import { migrateProject } from '../migration.js';
import { buildProgram, programSource } from '../programs.js';
import { counted, runsAt } from '../scale.js';
import type { Scenario } from '../scenario.js';

const before: Contender = { name: 'nestjs', flavour: flavours.nestjs, pace: 4.5 };

function migrated(name: string, loading: string, pace: number): Contender {
  return {
    name,
    pace,
    flavour: { ...flavours.nestjs, name: 'nestjs-migrated', creates: 'on-demand' },
    env: { SINTER_BOOTSTRAP_LOADING: loading },
    async setUp({ directory }) {
      migrateProject(directory, '--lazy');
      for (let count = 0; count < 2; count++) await boot(directory, 'few', this);
    },
  };
}

export const nestMigration: Scenario = {
  name: 'nest-migration',
  title: 'A NestJS app, before and after `sinter migrate`',
  about:
    'The generated NestJS app is converted with `sinter migrate --write --lazy`, and is not edited otherwise. It imports no package but NestJS. A real app spends its boot in packages, and migration alone does not speed that up. It keeps its modules, and still starts through `NestFactory`. The migrated app has an index and a stored plan. The server has a controller and three request-scoped services, and is measured as in the HTTP scenario.',
  trials(scale) {
    const beans = scale.judgedBeans;
    const seconds = scale.tiny ? 0.3 : 2;
    const contenders = [migrated('migrated-lazy', 'lazy', 1), migrated('migrated-eager', 'eager', 3), before];
    return [
      ...(['few', 'all'] as const).map((question) => ({
        label: `${counted(beans, 'services')}, ${question === 'few' ? '4%' : 'all'} needed`,
        runs: runsAt(scale),
        entrants: contenders.map((each) => bootEntrant(each, question, { beans })),
        targets:
          question === 'few'
            ? [
                {
                  metric: 'ms',
                  of: 'migrated-lazy',
                  against: ['nestjs'],
                  rule: 'faster by',
                  bound: 4,
                } as const,
              ]
            : [],
      })),
      {
        label: 'Request scope, on Fastify',
        runs: runsAt(scale),
        entrants: [
          serverEntrant('migrated', seconds, (workshop) => {
            const directory = buildProgram(
              workshop,
              'http-migrated',
              programSource('http-nestjs-request-scope'),
            );
            migrateProject(directory);
            return directory;
          }),
          serverEntrant('nestjs-request-scope', seconds),
        ],
        targets: [
          {
            metric: THROUGHPUT,
            of: 'migrated',
            against: ['nestjs-request-scope'],
            rule: 'at least',
            bound: 1,
          },
        ],
      },
    ];
  },
};
