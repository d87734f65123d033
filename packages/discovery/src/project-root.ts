import { existsSync, realpathSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { SinterError } from '#api';
import { PORTABLE_NAME, rootOfIndex } from '#image';
import { ancestors, joinPath, relativePath, withSlashes } from '#model';
import { readManifest, type JsonObject } from './input/json-file.js';
import { sourceNames } from './project/layout.js';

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

/**
 * Where a program that names no `root` may belong, the likelier place first: with its entry script, or with the code that
 * asked for the container. The two differ under a host, such as a test runner or a function runtime.
 */
export function possibleProjects(
  entry: string | undefined,
  caller: string | undefined,
): (string | undefined)[] {
  const [ofEntry, ofCaller] = [entry, caller].map(projectOf);
  if (ofCaller === undefined) return [entry];
  if (![ofEntry, ofCaller].some((each) => each !== undefined && isConfigured(each))) {
    const ofSource = projectOf(mirroredSource(caller!));
    if (ofSource !== undefined && ofSource !== ofCaller) return [ofSource, entry];
  }
  const isInstalled = (directory: string): boolean => withSlashes(directory).includes('/node_modules/');
  if (ofEntry === undefined || (isInstalled(ofEntry) && !isInstalled(ofCaller))) return [caller];
  return ofEntry === ofCaller ? [entry] : [entry, caller];
}

function isConfigured(directory: string): boolean {
  return ['tsconfig.json', 'sinter.config.json', PORTABLE_NAME].some((name) =>
    existsSync(join(directory, name)),
  );
}

/** A workspace tool such as nx builds `apps/api/src/main.ts` to a path like `dist/apps/api/src/main.js`, outside its project. */
function mirroredSource(output: string): string | undefined {
  const path = withSlashes(output);
  if (path.includes('/node_modules/')) return undefined;
  for (const workspace of ancestors(dirname(path))) {
    if (!existsSync(join(workspace, 'package.json'))) continue;
    const names = relativePath(workspace, path).split('/');
    const tails = names
      .slice(1, -1)
      .map((_, skipped) => joinPath(workspace, names.slice(skipped + 1).join('/')));
    const found = tails.flatMap(sourceNames).find((source) => existsSync(source));
    if (found !== undefined) return found;
  }
  return undefined;
}

function projectOf(path: string | undefined): string | undefined {
  try {
    return path === undefined ? undefined : findProjectRoot(path);
  } catch (error) {
    if (error instanceof SinterError) return undefined;
    throw error;
  }
}

/** Builds put a `package.json` in their output: a copy of the project's, or one that only sets `type`. */
function isBuildArtifact(manifest: JsonObject, outer: JsonObject | undefined): boolean {
  if (manifest.name !== undefined) return manifest.name === outer?.name;
  return Object.keys(manifest).join() === 'type';
}
