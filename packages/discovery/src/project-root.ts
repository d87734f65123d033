import { existsSync, realpathSync } from 'node:fs';
import { join } from 'node:path';
import { SinterError } from '#api';
import { readManifest, type JsonObject } from './input/json-file.js';
import { PORTABLE_NAME, rootOfIndex } from './portable/index-place.js';
import { ancestors } from './input/paths.js';

/**
 * The real path of the nearest directory, at or above `start`, that has a `tsconfig.json`, a
 * `sinter.config.json` or a `package.json` of its own, or whose build holds a portable index.
 */
export function findProjectRoot(start: string): string {
  if (!existsSync(start)) {
    throw new SinterError(
      'no-project',
      `There is no project at ${start}: the path does not exist. Set \`root\` to the project's directory, or to \`import.meta.url\`.`,
    );
  }
  let nearest: { directory: string; manifest: JsonObject } | undefined;
  for (const directory of ancestors(realpathSync.native(start))) {
    const configured =
      existsSync(join(directory, 'tsconfig.json')) || existsSync(join(directory, 'sinter.config.json'));
    if (configured && !nearest) return directory;
    if (!configured && existsSync(join(directory, PORTABLE_NAME))) return rootOfIndex(directory);
    const manifest = readManifest(directory);
    if (!configured && !manifest) continue;
    if (nearest && !isBuildArtifact(nearest.manifest, manifest)) break;
    if (configured) return directory;
    nearest = { directory, manifest: manifest! };
  }
  if (nearest) return nearest.directory;
  throw new SinterError(
    'no-project',
    `There is no tsconfig.json, sinter.config.json or package.json at or above ${start}, and no index. Add a tsconfig.json, deploy the index that \`sinter index\` writes, set \`root\` to the project's directory, or pass \`discovery: false\` with \`classes\`.`,
  );
}

/** Builds put a `package.json` in their output: a copy of the project's, or one that only sets `type`. */
function isBuildArtifact(manifest: JsonObject, outer: JsonObject | undefined): boolean {
  if (manifest.name !== undefined) return manifest.name === outer?.name;
  return Object.keys(manifest).join() === 'type';
}
