// Vitest's global set-up for the slow tests: one tarball, and one installation of it beside every tool.
import type { TestProject } from 'vitest/node';
import { packTarball } from '../../src/installed-project.js';
import { installBeside } from './installations.js';

declare module 'vitest' {
  interface ProvidedContext {
    toolchains: { tarball: string; installation: string };
  }
}

const TOOLS = [
  '@arethetypeswrong/cli@0.18',
  '@swc/cli@0.8',
  '@swc/core@1',
  '@types/node@20',
  'import-in-the-middle@3',
  'node20@npm:node@20',
  'node22@npm:node@22',
  'node24@npm:node@24',
  'pnpm@10',
  '@yarnpkg/cli-dist@4',
  'publint@0.3',
  'semver@7',
  'tsx@4',
  'typescript54@npm:typescript@5.4',
  'typescript6@npm:typescript@6',
  'typescript5@npm:typescript@5.9',
  'typescript7@npm:typescript@7',
  'vitest@4',
];

/** The optional peers whose types Sinter's declarations import. */
const PEERS = ['@hono/node-server@2', 'fastify@5', 'hono@4', 'redis@6'];

export default function install(project: TestProject): () => void {
  const tarball = packTarball();
  try {
    const installation = installBeside(tarball.path, [...TOOLS, ...PEERS]);
    project.provide('toolchains', { tarball: tarball.path, installation: installation.path });
    return () => {
      installation[Symbol.dispose]();
      tarball[Symbol.dispose]();
    };
  } catch (error) {
    tarball[Symbol.dispose]();
    throw error;
  }
}
