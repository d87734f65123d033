import type * as Esbuild from 'esbuild';
import { requireVersion, SinterError } from '#api';

/** Earlier versions cannot compile standard decorators. */
export function requireEsbuild({ version }: { version: string }): void {
  requireVersion('sinter-di/plugin', 'esbuild', version, '0.21.3');
}

/** esbuild is an optional peer. `purpose` follows "needs esbuild". */
export async function loadEsbuild(purpose: string): Promise<typeof Esbuild> {
  const esbuild = await import('esbuild').catch((cause: unknown) => {
    const message = `The Sinter plugin needs esbuild ${purpose}.\nRun "npm install --save-dev esbuild".`;
    throw new SinterError('missing-esbuild', message, { cause });
  });
  requireEsbuild(esbuild);
  return esbuild;
}
