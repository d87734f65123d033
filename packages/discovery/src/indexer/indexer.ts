import { existsSync, mkdirSync, renameSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { SinterError } from '#api';
import {
  contentOfIndex,
  encodeIndex,
  openImage,
  parseSection,
  PORTABLE_NAME,
  PortableIndex,
  withMounts,
  type AppPart,
  type LibraryPart,
  type PartName,
} from '#image';
import {
  isWithin,
  joinPath,
  problem,
  relativePath,
  simpleName,
  withSlashes,
  type Layout,
  type Problem,
  type SourceModule,
} from '#model';
import { readDeclaration } from '../archives/archive.js';
import { mountArchive } from '../archives/mounts.js';
import { Disk } from '../input/disk.js';
import { createExecutor } from '../pool/executor.js';
import { BUILD_CONFIG } from '../project/compilation.js';
import { createLayout } from '../project/layout.js';
import { findSources } from '../project/sources.js';
import { Packages } from '../project/packages.js';
import { THIS_MACHINE } from '../deployed-index.js';
import { update, type Update } from '../update/update.js';
import { describeApp, describeGraph, outputsOf } from './app-parts.js';
import { indexFiles } from './library-parts.js';
import type { IndexOutcome, IndexPlanner, IndexSettings } from '../write-index.js';

const INLINE = {
  threadPoolType: 'NONE',
  threadPoolSize: 1,
  threadPoolKeepAliveTime: 0,
  threadPoolDebug: false,
  concurrentDeployment: false,
  preloaderThreadPoolSize: 0,
} as const;

/** Indexes the build of `tsconfig.json` if that is whole, and otherwise that of `tsconfig.build.json`. */
export async function indexProject(
  path: string,
  settings: IndexSettings,
  plan: IndexPlanner,
): Promise<IndexOutcome> {
  const outcome = await indexBuild(path, settings, false, plan);
  const hasOther = settings.tsconfig === undefined && existsSync(joinPath(path, BUILD_CONFIG));
  return outcome.path === undefined && hasOther ? indexBuild(path, settings, true, plan) : outcome;
}

async function indexBuild(
  path: string,
  settings: IndexSettings,
  forBuild: boolean,
  plan: IndexPlanner,
): Promise<IndexOutcome> {
  const root = withSlashes(path);
  const disk = new Disk(root, []);
  const packages = new Packages(disk);
  const declaration = readDeclaration(packages.manifest(root));
  if (typeof declaration === 'string')
    return refused([problem('invalid-archive', declaration, { file: 'package.json' })]);

  // Exclusions with conditions are left to the boot.
  const exclude = [
    ...settings.exclude.filter((each) => typeof each === 'string'),
    ...(declaration?.exclude ?? []),
  ];
  const request = { ...settings, root, exclude, forBuild, cacheDirectory: undefined, key: '', build: '' };
  const link = (detailed: boolean): Promise<Update> =>
    update({ ...request, detailed }, undefined, createExecutor(INLINE));
  const detailed = await link(true);
  const { compilations, archives, extended } = detailed.summary;
  const modules = parseSection<SourceModule[]>(detailed.modules.bytes);
  const problems = [...detailed.summary.problems, ...modules.flatMap((module) => module.problems ?? [])];

  const layout = withMounts(
    createLayout(root, compilations),
    archives.map((archive) => mountArchive(root, archive)),
  );
  if (declaration) problems.push(...findUnpublished(packages, layout, modules));
  if (problems.length > 0) return refused(problems);

  const outDir = compilations.findLast(
    (each) => each.outDir !== undefined && isWithin(root, each.directory),
  )?.outDir;
  const target = joinPath(root, declaration?.index ?? joinPath(outDir ?? root, PORTABLE_NAME));
  const directory = dirname(target);
  const conditional = settings.exclude.filter((each) => typeof each !== 'string');
  const app = describeApp(packages, layout, directory, detailed, {
    include: settings.include,
    exclude: conditional,
  });
  const fault = checkBuild(layout, app, modules);
  if (fault) return refused([fault]);

  const parts: Partial<Record<PartName, string>> = {
    app: JSON.stringify(app),
    modules: (extended ? detailed : await link(false)).modules.bytes.toString(),
    ...describeGraph(detailed),
    ...(!extended && { detailedModules: detailed.modules.bytes.toString() }),
  };
  if (declaration) {
    const whole = { ...request, include: [], exclude: [] };
    const project = await findSources(disk, packages, whole);
    const files = await indexFiles(disk, packages, project, whole, declaration.exclude, false);
    const library: LibraryPart = {
      sources: files.filter(({ excluded }) => !excluded).map(({ file }) => file),
      outputs: outputsOf(
        layout,
        files.map(({ file }) => file),
        directory,
      ),
    };
    parts.library = JSON.stringify(library);
    parts.files = JSON.stringify(files);
    parts.detailedFiles = JSON.stringify(
      await indexFiles(disk, packages, project, whole, declaration.exclude, true),
    );
  }
  const encode = (): string => encodeIndex(relativePath(root, directory) || '.', parts);
  const index = new PortableIndex(target, Buffer.from(encode()));
  const plans = await plan(async (each) =>
    openImage(
      await contentOfIndex(index, { root: path, path: target, settings: each }, THIS_MACHINE),
      performance.now(),
    ),
  );
  if (plans.length > 0) parts.plans = JSON.stringify(plans);
  save(target, encode());
  return { path: target, sources: app.sources.length, problems: [] };
}

function refused(problems: readonly Problem[]): IndexOutcome {
  return { path: undefined, sources: 0, problems };
}

/** Once installed, an ordinary package is not read, and the annotations that a library takes from it would be lost. */
function findUnpublished(packages: Packages, layout: Layout, modules: readonly SourceModule[]): Problem[] {
  const own = JSON.stringify(
    modules.filter(({ file, referencedOnly }) => !referencedOnly && !layout.archiveOf?.(file)),
  );
  return modules.flatMap(({ file, annotations = [], types = [], referencedOnly }) => {
    const { name, directory } = packages.ownerOf(dirname(joinPath(layout.root, file)));
    if (!referencedOnly || directory === layout.root || layout.archiveOf?.(file)) return [];
    const annotated = types.filter((type) => type.kind === 'class' && (type.annotations ?? type.members));
    const used = [...annotations, ...annotated].find(({ id }) => own.includes(JSON.stringify(id)));
    if (!used) return [];
    const message = `This archive uses ${simpleName(used.id)} of ${name}, which is not one, so apps could not read its annotations.\nAdd "sinter": {} to the package.json of ${name}, and list it in this package's dependencies.`;
    return problem('invalid-archive', message, used);
  });
}

/** The index records where the build is, and without a `rootDir` only the build itself shows that. */
function checkBuild(
  layout: Layout,
  { sources }: AppPart,
  modules: readonly SourceModule[],
): Problem | undefined {
  if (sources.length === 0)
    return problem(
      'no-sources',
      `There is no TypeScript source in ${layout.root}.\nName the project's directory, or check the include of its tsconfig.json.`,
    );
  const own = new Set(sources);
  const unbuilt = modules.find(
    ({ file, types }) =>
      own.has(file) &&
      types?.some((type) => type.kind === 'class' && type.annotations) &&
      !existsSync(layout.outputPath(file) ?? ''),
  );
  return (
    unbuilt &&
    problem(
      'no-build',
      `${unbuilt.file} has not been built.\nBuild the project, with one output file for each source, and then run "sinter index". If the build tool chooses the output directory, name it in discovery.outDir.`,
      unbuilt,
    )
  );
}

function save(path: string, text: string): void {
  try {
    mkdirSync(dirname(path), { recursive: true });
    writeFileSync(`${path}.${process.pid}.tmp`, text);
    renameSync(`${path}.${process.pid}.tmp`, path);
  } catch (cause) {
    const message = `The index ${path} cannot be written (${(cause as NodeJS.ErrnoException).code}).\nLet this process write to its directory.`;
    throw new SinterError('invalid-index', message, { cause });
  }
}
