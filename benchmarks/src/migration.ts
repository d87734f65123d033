import { existsSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { REPOSITORY, runSinter, transpile } from './node.js';

/** Converts a compiled NestJS project as a user would, unless that has been done. Every service must become a bean. */
export function migrateProject(directory: string, ...flags: string[]): void {
  const sinter = join(directory, 'node_modules/sinter-di');
  if (!existsSync(sinter)) symlinkSync(REPOSITORY, sinter, 'junction');
  const { left, written } = JSON.parse(runSinter(directory, ['migrate', '--write', '--json', ...flags])) as {
    left: { name: string; reason: string }[];
    written: boolean;
  };
  if (left[0]) throw new Error(`The migration left ${left[0].name}: ${left[0].reason}.`);
  if (written) transpile(directory);
}
