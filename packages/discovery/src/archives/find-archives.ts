import { dirname } from 'node:path';
import { SinterError } from '#api';
import { findPortableIndex, PORTABLE_NAME, PortableIndex } from '#image';
import { joinPath, problem, relativePath, SINTER, type Problem } from '#model';
import type { Disk } from '../input/disk.js';
import { asObject, type JsonObject } from '../input/json-file.js';
import { findSources, type Project } from '../project/sources.js';
import type { Packages } from '../project/packages.js';
import { possibleTargets } from '../project/import-targets.js';
import { readDeclaration, type Archive, type ArchiveDeclaration } from './archive.js';

/** Not `devDependencies`: an app must have the same beans where those are not installed. */
const DEPENDENCY_KEYS = ['dependencies', 'optionalDependencies', 'peerDependencies'];

type Found = Pick<Archive, 'name' | 'directory' | 'route'>;
type Contents = Pick<Project, 'sources' | 'ambient' | 'linked' | 'problems'> & { readonly archive: Archive };

/** Adds the archives that the project depends on, directly or through other archives, and their sources. */
export async function withArchives(disk: Disk, packages: Packages, project: Project): Promise<Project> {
  const home = packages.ownerOf(disk.root);
  const queue: Found[] = [{ ...home, route: [] }];
  const seen = new Set([home.directory]);
  const problems: Problem[] = [];
  const added: Contents[] = [];
  for (const dependent of queue) {
    for (const [alias, directory] of declaredArchives(packages, dependent.directory)) {
      if (seen.has(directory)) continue;
      seen.add(directory);
      const manifest = packages.manifest(directory)!;
      const found = { name: String(manifest.name), directory, route: [...dependent.route, alias] };
      const at = { file: relativePath(disk.root, joinPath(directory, 'package.json')) };
      const declaration = readDeclaration(manifest)!;
      const twin = queue.find(({ name }) => name === found.name);
      if (typeof declaration === 'string') {
        problems.push(problem('invalid-archive', `${alias} is not a valid archive.\n${declaration}`, at));
      } else if (twin) {
        const copies = [twin, found].map(
          (each) =>
            `${packages.versionAt(each.directory) ?? 'no version'} in ${relativePath(disk.root, each.directory) || '.'} (${[home.name, ...each.route].join(' -> ')})`,
        );
        const message = `The archive ${found.name} is installed twice, so each of its beans would exist twice.\n${copies.join('\n')}\nMake its dependents agree on one version, and run "npm dedupe" or "pnpm dedupe".`;
        problems.push(problem('duplicate-archive', message, at));
      } else {
        queue.push(found);
        try {
          added.push(
            (await fromSource(disk, packages, project, found, declaration)) ??
              fromIndex(disk, found, declaration),
          );
        } catch (error) {
          if (!(error instanceof SinterError)) throw error;
          problems.push({ code: error.code, message: error.message, ...at });
        }
      }
    }
  }
  if (added.length + problems.length === 0) return project;

  // A project reference may have made an archive's files sources already.
  const own = new Set(project.sources);
  const parts = added.map((each) => ({ ...each, sources: each.sources.filter((file) => !own.has(file)) }));
  return {
    ...project,
    archives: parts.map(({ archive, sources }) => ({ ...archive, sources: sources.length })),
    problems: [...project.problems, ...problems, ...parts.flatMap((part) => part.problems)],
    sources: [project, ...parts].flatMap(({ sources }) => sources),
    ambient: [project, ...parts].flatMap(({ ambient }) => ambient),
    linked: [project, ...parts].flatMap(({ linked }) => linked),
  };
}

/** Each one's name in the dependent's package.json, and its real directory. */
function declaredArchives(packages: Packages, dependent: string): [alias: string, directory: string][] {
  const manifest = packages.manifest(dependent);
  const names = new Set(DEPENDENCY_KEYS.flatMap((key) => Object.keys(asObject(manifest?.[key]) ?? {})));
  names.delete(SINTER);
  return [...names].sort().flatMap((name): [string, string][] => {
    const isArchive = packages.installedManifest(dependent, name)?.sinter !== undefined;
    const home = isArchive ? packages.findInstalled(dependent, name) : undefined;
    return home ? [[name, home.real]] : [];
  });
}

/** `undefined` unless it is a workspace package that has sources. */
async function fromSource(
  disk: Disk,
  packages: Packages,
  project: Project,
  found: Found,
  { exclude }: ArchiveDeclaration,
): Promise<Contents | undefined> {
  const { name, directory } = found;
  if (directory.includes('/node_modules/')) return undefined;
  const read = await findSources(
    disk,
    packages,
    { include: [], exclude, cacheDirectory: undefined },
    directory,
  );
  // Its project references are other packages, which have to be archives themselves.
  const sources = read.sources.filter(
    (file) => packages.ownerOf(dirname(joinPath(disk.root, file))).directory === directory,
  );
  if (sources.length + read.problems.length === 0) return undefined;
  const isAliased = project.compilations.some(({ paths }) =>
    paths.some(
      (entry) =>
        entry[0] !== '*' && (entry[0].startsWith(`${name}/`) || possibleTargets([entry], name).length > 0),
    ),
  );
  const runsSource = exportsSource(packages.manifest(directory)!)
    ? 'exports'
    : isAliased
      ? 'paths'
      : undefined;
  return { ...read, sources, archive: { ...found, sources: 0, runsSource, compilations: read.compilations } };
}

function exportsSource({ exports, main }: JsonObject): boolean {
  const targets = possibleTargets([['.', exports ?? main]], '.');
  return (
    targets.some((target) => /\.[cm]?tsx?$/.test(target)) &&
    !targets.some((target) => /\.[cm]?jsx?$/.test(target))
  );
}

function fromIndex(disk: Disk, found: Found, declaration: ArchiveDeclaration): Contents {
  const { name, directory } = found;
  const index =
    (declaration.index === undefined ? findPortableIndex(directory) : undefined) ??
    joinPath(directory, declaration.index ?? `dist/${PORTABLE_NAME}`);
  const bytes = disk.index(index);
  const shown = relativePath(disk.root, index);
  const library = bytes && new PortableIndex(shown, bytes).library();
  if (!library) {
    throw new SinterError(
      'invalid-archive',
      `${name} declares itself an archive, but ${bytes ? `${shown} was written before it did` : `has no index at ${shown}`}.\n` +
        'Its authors must run "sinter index" after the build, and publish the file that it writes.',
    );
  }
  const sources = library.sources.map((file) => relativePath(disk.root, joinPath(directory, file)));
  const archive: Archive = { ...found, sources: 0, runsSource: 'never', index, outputs: library.outputs };
  return { archive, sources, ambient: [], linked: [], problems: [] };
}
