import type * as Esbuild from 'esbuild';
import { SinterError } from '#api';

/** esbuild is an optional peer. `purpose` follows "needs esbuild". */
export async function loadEsbuild(purpose: string): Promise<typeof Esbuild> {
  try {
    return await import('esbuild');
  } catch (cause) {
    const message = `The Sinter plugin needs esbuild ${purpose}.\nRun "npm install --save-dev esbuild".`;
    throw new SinterError('missing-esbuild', message, { cause });
  }
}
