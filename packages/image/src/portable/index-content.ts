// Opens the image of an app that is deployed without its sources. Nothing is parsed, resolved or written.
import { closeSync, existsSync, fstatSync, openSync, realpathSync } from 'node:fs';
import { dirname } from 'node:path';
import { SinterError } from '#api';
import {
  activeExclusions,
  joinPath,
  problem,
  withSlashes,
  type DiscoverySettings,
  type Problem,
  type SourceModule,
} from '#model';
import { readBytes } from '../cache/section-file.js';
import type { ImageContent } from '../image.js';
import { listedLayout, withMounts, type Mount } from '../layouts.js';
import { packedPlanSlots } from '../packed-plans.js';
import { withUnknownsAllowed } from '../released/modules.js';
import { PORTABLE_INDEX } from '../staleness.js';
import { findChangedOutputs } from './build-record.js';
import { PortableIndex, type IndexBytes, type IndexedPackage } from './format.js';

/** What opening an index has to ask about the place where the app is deployed. */
export interface Deployment {
  /** The directory in which Node finds a package, which may be a link. */
  installedAt(from: string, name: string): string | undefined;
  /** The version in the `package.json` of a directory. */
  versionIn(directory: string): unknown;
  /** A test for absolute paths, which passes those that match one of the globs. */
  globTest(root: string, globs: readonly string[]): Promise<(path: string) => boolean>;
}

export function readIndexFile(path: string): PortableIndex {
  return new PortableIndex(path, bytesOf(path));
}

/** `path` is where the index is, or is about to be written. */
export async function contentOfIndex(
  index: PortableIndex,
  { root, path, settings }: { root: string; path: string; settings: DiscoverySettings },
  deployment: Deployment,
): Promise<ImageContent> {
  const app = index.app();
  const base = withSlashes(root);
  const problems: Problem[] = [];
  const mounts: Mount[] = [];
  const changedOutputs = findChangedOutputs(dirname(path), app.outputs, app.build);
  for (const each of app.packages) {
    const mount = mountPackage(base, each, deployment);
    if ('code' in mount) problems.push(mount);
    else {
      mounts.push(mount);
      changedOutputs.push(
        ...findChangedOutputs(mount.place.directory, each.outputs, each.build, `${mount.prefix}/`),
      );
    }
  }
  const globs = activeExclusions(
    { ...settings, exclude: (settings.exclude.length > 0 ? settings : app).exclude },
    (name) => deployment.installedAt(base, name) !== undefined,
  );
  const matches = globs.length > 0 ? await deployment.globTest(base, globs) : undefined;
  const excluded = matches ? app.sources.filter((file) => matches(joinPath(base, file))) : [];
  const modules = (): SourceModule[] => index.modules(settings.detailed ?? false);
  return {
    modules: app.build ? modules : () => modules().map(withUnknownsAllowed),
    found: app.found,
    problems,
    excluded,
    graph: { files: app.files, importers: index.bytes('importers'), needs: () => index.needs() },
    layout: withMounts(listedLayout(root, dirname(path), app.outputs), mounts),
    staleness: PORTABLE_INDEX,
    planSlot: packedPlanSlots(() => index.plans(), excluded),
    changedOutputs,
  };
}

function bytesOf(path: string): IndexBytes {
  const withFile = <R>(work: (descriptor: number) => R): R => {
    let descriptor: number | undefined;
    try {
      return work((descriptor = openSync(path, 'r')));
    } catch (cause) {
      const message = `The index ${path} cannot be read (${(cause as NodeJS.ErrnoException).code}).\nLet this process read it.`;
      throw new SinterError('invalid-index', message, { cause });
    } finally {
      if (descriptor !== undefined) closeSync(descriptor);
    }
  };
  return {
    length: withFile((descriptor) => fstatSync(descriptor).size),
    subarray: (start, end) => withFile((descriptor) => readBytes(descriptor, start, end - start)),
  };
}

/** Finds a package as Node would, since it may be installed in another way than it was. */
function mountPackage(root: string, indexed: IndexedPackage, deployment: Deployment): Mount | Problem {
  const { name, version, route, directory: prefix, outputs } = indexed;
  const installed = route.reduce<string | undefined>(
    (from, next) => from && realDirectory(deployment.installedAt(from, next)),
    root,
  );
  const directory = installed ?? realDirectory(joinPath(root, prefix));
  if (directory === undefined)
    return problem(
      'stale-index',
      `The index has beans of ${name}, which is not installed.\nInstall it, or run "sinter index" without it.`,
    );
  const present = deployment.versionIn(directory);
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

function realDirectory(path: string | undefined): string | undefined {
  return path !== undefined && existsSync(path) ? withSlashes(realpathSync.native(path)) : undefined;
}
