import { ROUTE_CLIENTS, STARTUP_CLIENTS } from '../real-app/clients.js';
import { realAppEntrants } from '../real-app/entrants.js';
import { SERVER_PACKAGES } from '../real-app/frameworks.js';
import { NODE_MAJOR } from '../real-app/project.js';
import { START_CPU, TOTAL_CPU } from '../real-app/server.js';
import { planServices } from '../real-app/services.js';
import type { Scenario, Target } from '../scenario.js';

const { shared, features } = planServices(false);
const SERVICES = shared.length + features.flatMap(({ services }) => services).length;
const AT_START = [...SERVER_PACKAGES, ...STARTUP_CLIENTS.map(({ dependency }) => dependency)];
const IN_ROUTES = ROUTE_CLIENTS.map(({ dependency }) => dependency);
const listed = (names: readonly string[]): string => names.map((name) => `\`${name}\``).join(', ');

const TARGETS: readonly Target[] = [
  { metric: START_CPU, of: 'sinter-defer-warm-up', against: ['tsc'], rule: 'faster by', bound: 2.3 },
  { metric: START_CPU, of: 'sinter-defer', against: ['tsc'], rule: 'faster by', bound: 1.8 },
  { metric: TOTAL_CPU, of: 'sinter-defer-warm-up', against: ['tsc'], rule: 'at most', bound: 1 },
];

export const realApp: Scenario = {
  name: 'real-app',
  title: 'An app of real proportions',
  about: `A generated HTTP server of ${SERVICES} small services on ${AT_START.length + IN_ROUTES.length} packages, in ES modules with static imports. It is written once with NestJS 12, which adds its own packages, and once as Sinter beans behind Express. Both are built and run on Node ${NODE_MAJOR}.

- ${AT_START.length} packages are used while it starts: ${listed(AT_START)}. Their clients are made, but connect to nothing.
- ${IN_ROUTES.length} are used only by some routes: ${listed(IN_ROUTES)}. An app that uses more of its packages at the start gains less from \`--defer\`.

\`tsc\` is the compiler's output, with a stored plan where there are beans. \`esbuild\` is one unminified bundle of everything but pdfkit, which reads files of its own. \`-cached\` adds Node's compile cache (\`NODE_COMPILE_CACHE\`), filled by an earlier run. The \`sinter-\` rows are \`sinter build\` with the flags that they name, and all have code caches.

Memory is the resident size when the server listens. The first request is the first that needs exceljs, the costliest of the packages that only routes use. With \`--defer\` it pays for loading that package: \`build.loadWhenIdle\` is off. The last column is the CPU time from the start until every route has answered once. All entrants must give the same answers.`,
  trials: (scale) =>
    (['nestjs', 'express'] as const).map((framework) => ({
      label: framework === 'nestjs' ? 'NestJS' : 'Express and beans',
      runs: scale.runs ?? 5,
      entrants: realAppEntrants(framework, scale.tiny),
      targets: TARGETS,
    })),
};
