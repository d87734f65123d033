// Discovery for an app that is deployed without its sources. Nothing is parsed, resolved or written.
import { existsSync, readFileSync, realpathSync } from 'node:fs';
import { dirname } from 'node:path';
import { SinterError } from '#api';
import { problem, type DiscoverySettings, type Problem, type SourceModule } from '#model';
import { listedLayout, withMounts, type Mount } from '../archives/mounts.js';
import { findImporters, readImportGraph } from '../cache/importers.js';
import type { Discovery } from '../discover.js';
import { activeExclusions } from '../project/exclusions.js';
import { ancestors, joinPath, withSlashes } from '../project/paths.js';
import { readManifest } from '../project/root.js';
import { PortableIndex, type AppPart, type IndexedPackage } from './format.js';

/** `undefined` if the sources are there after all: they are what counts then. */
export async function readDeployed(
  root: string,
  path: string,
  settings: DiscoverySettings,
  startedAt: number,
): Promise<Discovery | undefined> {
  const base = withSlashes(root);
  const index = new PortableIndex(path, readBytes(path));
  const app = index.app();
  if (app.sources.slice(0, 1).some((file) => existsSync(joinPath(base, file)))) return undefined;

  const problems: Problem[] = [];
  const mounts: Mount[] = [];
  for (const each of app.packages) {
    const mount = mountPackage(base, each);
    if ('code' in mount) problems.push(mount);
    else mounts.push(mount);
  }
  const globs = activeExclusions(base, settings.exclude.length > 0 ? settings : app);
  const excluded = new Set<string>();
  if (globs.length > 0) {
    const matches = (await import('../project/globs.js')).globTest(base, globs);
    for (const file of app.sources) if (matches(joinPath(base, file))) excluded.add(file);
  }
  const modules = index.modules(settings.detailed ?? false);
  return {
    modules: excluded.size > 0 ? without(excluded, modules, app, index.needs()) : modules,
    problems,
    files: { found: app.found - excluded.size, parsed: 0 },
    layout: withMounts(listedLayout(root, dirname(path), app.outputs), mounts),
    importersOf: findImporters.bind(undefined, Buffer.from(index.bytes('importers')), app.files),
    importGraph: readImportGraph.bind(undefined, index.bytes('importers'), app.files),
    phases: { scan: performance.now() - startedAt, link: 0 },
  };
}

function readBytes(path: string): Buffer {
  try {
    return readFileSync(path);
  } catch (cause) {
    const message = `The index ${path} cannot be read (${(cause as NodeJS.ErrnoException).code}).\nLet this process read it.`;
    throw new SinterError('invalid-index', message, { cause });
  }
}

/** As in a scan, an excluded file stays, without its beans, only if another file needs its declarations. */
function without(
  excluded: ReadonlySet<string>,
  modules: readonly SourceModule[],
  { files }: AppPart,
  needs: readonly (readonly number[])[],
): SourceModule[] {
  const reached = new Set(files.flatMap((file, number) => (excluded.has(file) ? [] : [number])));
  for (const number of reached) for (const needed of needs[number]!) reached.add(needed);
  const kept = new Set([...reached].map((number) => files[number]));
  return modules
    .filter(({ file }) => kept.has(file))
    .map((module) =>
      excluded.has(module.file) ? { ...module, lookups: undefined, referencedOnly: true } : module,
    );
}

/** Finds a package as Node would, since it may be installed in another way than it was. */
function mountPackage(root: string, indexed: IndexedPackage): Mount | Problem {
  const { name, version, route, directory: prefix, outputs } = indexed;
  const installed = route.reduce<string | undefined>(
    (from, next) =>
      from && realDirectory([...ancestors(from)].map((each) => joinPath(each, `node_modules/${next}`))),
    root,
  );
  const directory = installed ?? realDirectory([joinPath(root, prefix)]);
  if (directory === undefined)
    return problem(
      'stale-index',
      `The index has beans of ${name}, which is not installed.\nInstall it, or run "sinter index" without it.`,
    );
  const present = readManifest(directory)?.version;
  if (version !== undefined && typeof present === 'string' && present !== version) {
    const message = `The index was written with ${name} ${version}, but ${present} is installed.\nInstall that version, or run "sinter index" again.`;
    return problem('stale-index', message);
  }
  return {
    prefix,
    place: { name, directory, runsSource: 'never' },
    layout: listedLayout(directory, directory, outputs),
  };
}

function realDirectory(candidates: readonly string[]): string | undefined {
  const found = candidates.find((path) => existsSync(path));
  return found && withSlashes(realpathSync.native(found));
}
