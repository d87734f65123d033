// Discovery for an app that is deployed without its sources. Nothing is parsed, resolved or written.
import { closeSync, existsSync, fstatSync, openSync, realpathSync } from 'node:fs';
import { dirname } from 'node:path';
import { SinterError } from '#api';
import { problem, type AnnotationRef, type DiscoverySettings, type Problem, type SourceModule } from '#model';
import { listedLayout, withMounts, type Mount } from '../archives/mounts.js';
import { readBytes } from '../cache/section-file.js';
import { joinPath, withSlashes } from '../input/paths.js';
import { readManifest } from '../input/json-file.js';
import { checksumOfAll, findChangedOutputs } from '../portable/build-record.js';
import { PortableIndex, type AppPart, type IndexBytes, type IndexedPackage } from '../portable/format.js';
import { activeExclusions, installedAt, isInstalled } from '../project/exclusions.js';
import type { DiscoveryRecord } from './record.js';

/**
 * Undefined if the sources are there, since they count then. The index stands in for them all the same if they are
 * as it found them, but packages that they need are gone. `unreadable` says that a scan has just failed for that.
 */
export async function fromDeployedIndex(
  root: string,
  path: string,
  settings: DiscoverySettings,
  unreadable: boolean,
): Promise<DiscoveryRecord | undefined> {
  const index = new PortableIndex(path, bytesOf(path));
  const app = index.app();
  const { sources, scan } = app;
  if (!sources.slice(0, 1).some((file) => existsSync(joinPath(root, file))))
    return fromIndex(root, path, index, settings, app);

  const isPruned = unreadable || scan?.packages.some((name) => !isInstalled(root, name));
  if (!isPruned || settings.needsSources) return undefined;
  if (
    scan &&
    (scan.include.join() !== settings.include.join() || scan.checksum !== checksumOfAll(root, sources))
  )
    return undefined;
  const record = await fromIndex(root, path, index, settings, app);
  return unreadable || record.changedOutputs!.length + record.problems!.length === 0 ? record : undefined;
}

export async function fromIndex(
  root: string,
  path: string,
  index: PortableIndex,
  settings: DiscoverySettings,
  app: AppPart = index.app(),
): Promise<DiscoveryRecord> {
  const base = withSlashes(root);
  const problems: Problem[] = [];
  const mounts: Mount[] = [];
  const changedOutputs = findChangedOutputs(dirname(path), app.outputs, app.build);
  for (const each of app.packages) {
    const mount = mountPackage(base, each);
    if ('code' in mount) problems.push(mount);
    else {
      mounts.push(mount);
      changedOutputs.push(
        ...findChangedOutputs(mount.place.directory, each.outputs, each.build, `${mount.prefix}/`),
      );
    }
  }
  const globs = activeExclusions(base, {
    ...settings,
    exclude: (settings.exclude.length > 0 ? settings : app).exclude,
  });
  const matches = globs.length > 0 ? (await import('../project/globs.js')).globTest(base, globs) : undefined;
  const modules = (): SourceModule[] => index.modules(settings.detailed ?? false);
  return {
    modules: app.build ? modules : () => modules().map(withUnknownsAllowed),
    found: app.found,
    problems,
    excluded: matches ? app.sources.filter((file) => matches(joinPath(base, file))) : [],
    graph: { files: app.files, importers: index.bytes('importers'), needs: () => index.needs() },
    layout: withMounts(listedLayout(root, dirname(path), app.outputs), mounts),
    plans: () => index.plans(),
    changedOutputs,
  };
}

/** The first release did not record other libraries' decorators, nor which qualifiers are written in a type. */
function withUnknownsAllowed(module: SourceModule): SourceModule {
  const allow = <Part extends { annotations?: readonly AnnotationRef[]; parameters?: readonly object[] }>(
    part: Part,
  ): Part => ({
    ...part,
    annotations: part.annotations?.map((each) =>
      /^sinter-di:#(?!Named|Any|Default|Init|BeforeD|Destroyed)/.test(each.id)
        ? each
        : { ...each, inType: true },
    ),
    parameters: part.parameters?.map(allow),
  });
  const types = module.types?.map((type) =>
    type.kind === 'class'
      ? {
          ...type,
          hasOtherDecorators: true as const,
          parameters: type.parameters?.map(allow),
          members: type.members?.map(allow),
        }
      : type,
  );
  return { ...module, types };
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
function mountPackage(root: string, indexed: IndexedPackage): Mount | Problem {
  const { name, version, route, directory: prefix, outputs } = indexed;
  const installed = route.reduce<string | undefined>(
    (from, next) => from && realDirectory(installedAt(from, next)),
    root,
  );
  const directory = installed ?? realDirectory(joinPath(root, prefix));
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

function realDirectory(path: string | undefined): string | undefined {
  return path !== undefined && existsSync(path) ? withSlashes(realpathSync.native(path)) : undefined;
}
