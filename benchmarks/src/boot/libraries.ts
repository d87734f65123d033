// An app that injects types of ten popular packages, and its twin, which declares types of the same names itself.
import { existsSync, mkdirSync, rmSync, symlinkSync } from 'node:fs';
import { dirname, join } from 'node:path';
import type { Report } from 'sinter-di';
import { runCommand } from 'tools/command';
import { writeProject } from 'tools/project';
import { WORK_DIRECTORY } from '../workshop.js';
import type { Contender } from './entrant.js';

/** For each package: its version, a type to produce, and the supertype by which that is injected. */
const LIBRARIES = {
  axios: ['1', 'AxiosInstance', 'Axios'],
  bullmq: ['5', 'Queue', 'QueueBase'],
  'drizzle-orm': ['0.44', 'DefaultLogger', 'Logger'],
  fastify: ['5', 'FastifyInstance', 'FastifyInstance'],
  ioredis: ['5', 'Redis', 'RedisCommander'],
  kysely: ['0.28', 'Kysely<object>', 'QueryCreator<object>'],
  mongodb: ['6', 'MongoClient', 'MongoClient'],
  pino: ['9', 'Logger', 'BaseLogger'],
  typeorm: ['0.3', 'TreeRepository<object>', 'Repository<object>'],
  zod: ['4', 'ZodEmail', 'ZodStringFormat<any>'],
} as const;

const HOME = join(WORK_DIRECTORY, 'libraries');
const ENTRIES = Object.entries(LIBRARIES);

/** It fails the boot unless each supertype is known. Nothing uses its beans, so no library is loaded. */
function source(isInstalled: boolean): string {
  const declare = (type: string, rest = ''): string =>
    `export interface ${type.replace(/<.*>/, '<T>')} ${rest} {}`;
  return [
    "import { Produces, Singleton } from 'sinter-di';",
    ...ENTRIES.map(([name, [, type, supertype]], index) =>
      isInstalled
        ? `import type * as p${index} from '${name}';`
        : `namespace p${index} { ${declare(supertype)} ${type === supertype ? '' : declare(type, `extends ${supertype}`)} }`,
    ),
    '@Singleton export class Clients {',
    ...ENTRIES.map(([, [, type]], index) => `  @Produces client${index}!: p${index}.${type};`),
    '}',
    '@Singleton export class ClientUser { constructor(',
    ...ENTRIES.map(([, [, , supertype]], index) => `  client${index}: p${index}.${supertype},`),
    ') {} }',
  ].join('\n');
}

function install(directory: string): void {
  const packages = ['@types/node@20', ...ENTRIES.map(([name, [version]]) => `${name}@${version}`)];
  const names = packages.map((each) => each.slice(0, each.lastIndexOf('@')));
  if (!names.every((name) => existsSync(join(HOME, 'node_modules', name)))) {
    writeProject(HOME, { 'package.json': '{ "private": true }' });
    runCommand(HOME, 'npm', ['install', '--ignore-scripts', '--no-audit', '--no-fund', ...packages]);
  }
  for (const name of names) {
    const path = join(directory, 'node_modules', name);
    mkdirSync(dirname(path), { recursive: true });
    rmSync(path, { force: true });
    symlinkSync(join(HOME, 'node_modules', name), path, 'junction');
  }
}

export function withTypes(contender: Contender, from: 'libraries' | 'own'): Contender {
  return {
    ...contender,
    name: `${contender.name}-${from}`,
    flavour: { ...contender.flavour, name: `${contender.name}-${from}` },
    async setUp(built) {
      if (from === 'libraries') install(built.directory);
      writeProject(built.directory, { 'src/clients.ts': source(from === 'libraries') });
      await contender.setUp?.call(this, built);
    },
    verify(boot) {
      contender.verify?.(boot);
      if ((boot.report as Report).beans.removed < ENTRIES.length)
        throw new Error('The clients were not read.');
    },
  };
}
