import { serverEntrant, THROUGHPUT } from '../http/entrant.js';
import { runsAt } from '../scale.js';
import type { Scenario } from '../scenario.js';

const SERVERS = ['sinter', 'async-local-storage', 'nestjs-request-scope', 'nestjs-cls'];

export const http: Scenario = {
  name: 'http',
  title: 'HTTP with three request-scoped beans',
  about:
    "Each server runs on Fastify, and makes and calls three objects for each request. autocannon loads it over 32 loopback connections, first to warm it up, and checks every body. The load generator shares the machine and may be the limit, so the figure is requests for each second of the server's own CPU time. More is better. `nestjs-cls` keeps the objects in its store, without proxy providers.",
  trials: (scale) => [
    {
      label: 'Fastify',
      runs: runsAt(scale),
      entrants: SERVERS.map((name) => serverEntrant(name, scale.tiny ? 0.3 : 2)),
      targets: [
        { metric: THROUGHPUT, of: 'sinter', against: ['async-local-storage'], rule: 'at least', bound: 0.9 },
        { metric: THROUGHPUT, of: 'sinter', against: ['nestjs-request-scope'], rule: 'at least', bound: 1 },
        { metric: THROUGHPUT, of: 'sinter', against: ['nestjs-cls'], rule: 'at least', bound: 1 },
      ],
    },
  ],
};
