// Vitest's global set-up for the slow tests: one tarball, and one installation of it beside every tool.
import type { TestProject } from 'vitest/node';
import { installProject, packTarball } from '../../src/installed-project.js';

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
  'node20@npm:node@20',
  'node22@npm:node@22',
  'node24@npm:node@24',
  'pnpm@10',
  'publint@0.3',
  'tsx@4',
  'typescript5@npm:typescript@5.9',
  'typescript7@npm:typescript@7',
  'vitest@4',
];

/** The optional peers whose types Sinter's declarations import. */
const PEERS = ['@hono/node-server@2', 'fastify@5', 'hono@4', 'redis@6'];

export default function install(project: TestProject): () => void {
  const tarball = packTarball();
  try {
    const installation = installProject([tarball.path, ...TOOLS, ...PEERS], {});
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
