import { realpathSync } from 'node:fs';
import { join, relative } from 'node:path';
import { SinterError } from '#api';
import { CONFIG_FILE, configure, deploymentError, executorFor, type Settings } from '#boot';
import { findProjectRoot, codeResolverOf, readTextFile, type CodeResolver } from '#discovery';
import { problem, summarize, type Problem } from '#model';
import { Findings } from '#resolution';
import { CODE, DECLARATIONS, isWithin, TEST } from './code/file-kinds.js';
import { assetAt, nestAssets, type Asset } from './collect/assets.js';
import { BuildStore } from './collect/build-store.js';
import { collect, type App, type CollectRequest } from './collect/collect.js';
import { Externals } from './collect/externals.js';
import { matchingFiles } from './code/list-files.js';
import { Places } from './collect/places.js';
import { Deferral } from './link/deferral.js';
import { Modules } from './link/modules.js';
import { findCompilerPlugins, readNestOptions } from './link/own-compiler.js';
import { LOADER, OWN_DIRECTORY, placeInside } from './loader/manifest.js';
import type { StartRecord } from './loader/start-recorder.js';
import type { PluginOptions } from './plan/options.js';
import { planBundle, type BundlePlan } from './plan/plan.js';
import { codePath, requireProject, type Project } from './plan/project.js';
import { encodeStartReport, START_REPORT, type StartReport } from './start/start-report.js';
import { traceStart } from './start/trace-start.js';
import { CacheWriter, runWarmUp } from './write/caches.js';
import { Output } from './write/output.js';
import { write } from './write/write.js';

export interface BuildOptions extends PluginOptions {
  /** Real paths. */
  readonly entries: readonly string[];
  readonly out: string;
  /** Names of packages, in which `*` stands for any text. */
  readonly external: readonly string[];
  /** If present, the built app is started once with these arguments. */
  readonly warmUp: readonly string[] | undefined;
  /** Whether imported packages wait for their first use, although `build.defer` may not be set. */
  readonly defer?: boolean | undefined;
  /** Flags of Node, besides those of `build.nodeFlags`. */
  readonly nodeFlags?: readonly string[] | undefined;
  readonly progress: (step: string) => void;
}

export interface Built {
  /** The files to start with Node. */
  readonly entries: readonly string[];
  readonly modules: number;
  readonly chunks: number;
  /** Whether the app uses Sinter, and so the build holds the container. */
  readonly container: boolean;
  /** Whether a boot that passes nothing in finds its plan made. */
  readonly planned: boolean;
  /** The dependencies of the built package.json. */
  readonly external: Readonly<Record<string, string>>;
  /** The names of the packages that stay external because a tracer patches them. */
  readonly traced: readonly string[];
  /** The files and directories from outside the code's own directory that the build has copied, relative to the project. */
  readonly copied: readonly string[];
  /** What loads while the app starts, and why. */
  readonly start: StartReport;
  readonly warnings: readonly Problem[];
}

/** What the stages of one build share. */
interface BuildSetup {
  readonly options: BuildOptions;
  readonly root: string;
  readonly settings: Settings;
  readonly resolver: CodeResolver;
  readonly places: Places;
  readonly defers: boolean;
  readonly nodeFlags: readonly string[];
  readonly warnings: Problem[];
}

interface Collected extends Pick<CollectRequest, 'modules' | 'externals'> {
  readonly app: App;
  readonly planned?: BundlePlan;
}

/** From source, or a compiler's output, to a directory that Node can run. Throws a `DeploymentError` if the app has problems. */
export async function build(options: BuildOptions): Promise<Built> {
  const { entries, out, progress } = options;
  progress('Reading the project...');
  const setup = await setUp(options);
  const { places, settings, defers, nodeFlags, warnings } = setup;
  const output = new Output(out, [...entries.map((entry) => places.of(entry)), 'package.json']);
  refuseSources(setup, output);
  const { app, planned, modules, externals } = await collectApp(setup);

  progress(`Writing ${app.graph.modules.size} modules and their code caches...`);
  const deferral = new Deferral(modules, settings['build.eager']);
  const loadsWhenIdle = settings['build.loadWhenIdle'];
  const caches = new CacheWriter(nodeFlags);
  try {
    const sources = { out, modules, places, externals, deferral, loadsWhenIdle };
    const { chunks, external, linker } = write(app, planned, sources, output, caches);
    await caches.finish(join(output.staging, OWN_DIRECTORY, LOADER));
    const launchers = app.entries.map(({ path }) => placeInside(places.of(path)));
    let record: StartRecord | undefined;
    if (options.warmUp) {
      progress('Warming up...');
      await output.withUsersFiles(async () => {
        record = await runWarmUp(join(output.staging, launchers[0]!), options.warmUp!, nodeFlags);
      });
    }
    const start = traceStart({
      app,
      modules,
      deferral,
      loadsBeans: planned?.plan.lazy === false,
      measured: record && linker.measured(record),
    });
    output.stage(START_REPORT, encodeStartReport(start));
    if (defers) warnings.push(...unmatchedEager(setup, deferral));
    warnings.push(...unmatchedExternals(setup, externals), ...app.warnings);
    for (const each of await output.publish()) warnings.push({ ...each, file: modules.fileOf(each.file!) });
    return {
      entries: launchers.map((place) => join(out, place)),
      modules: app.graph.modules.size,
      chunks,
      container: planned !== undefined,
      planned: (planned?.plan.plans.length ?? 0) > 0,
      external,
      traced: externals.traced,
      copied: [...app.fromOutside].map((path) => modules.fileOf(path)).sort(),
      start,
      warnings: [...new Map(warnings.map((each) => [JSON.stringify(each), each])).values()],
    };
  } finally {
    caches.abandon();
    output.close();
  }
}

async function setUp(options: BuildOptions): Promise<BuildSetup> {
  const findings = new Findings();
  const start = options.root ?? options.entries[0]!;
  const configured = await configure({ root: start }, findings);
  if (findings.problems.length > 0) throw deploymentError(findings.problems, configured.root);
  const { settings, root = findProjectRoot(String(start)) } = configured;
  const resolver = codeResolverOf(root, settings['discovery.tsconfig']);
  const warnings = findings.warnings.filter(({ message }) => message.startsWith('build'));
  const nodeFlags = [...settings['build.nodeFlags'], ...(options.nodeFlags ?? [])];
  const noFlag = nodeFlags.find((flag) => !flag.startsWith('--'));
  if (noFlag !== undefined) {
    const message = `${JSON.stringify(noFlag)}, of --node-flag or build.nodeFlags, is no flag of Node.\nWrite a flag and its value as one word, such as --max-old-space-size=512.`;
    throw new SinterError('invalid-configuration', message);
  }
  const defers = options.defer === true || settings['build.defer'];
  const places = new Places(root, options.entries, resolver);
  return { options, root, settings, resolver, places, defers, nodeFlags, warnings };
}

function refuseSources({ options: { entries, out }, resolver }: BuildSetup, output: Output): void {
  const source = [...entries, ...(output.isBuilt ? [] : (resolver.buildOf(entries[0]!)?.sources ?? []))].find(
    (path) => isWithin(out, path),
  );
  if (source === undefined) return;
  const message = `${relative('.', out) || '.'} holds the app's own code, such as ${relative('.', source)}, which the build must not be mixed with.\nName another directory with --out.`;
  throw new SinterError('build-failed', message);
}

/** An app is taken to have no container until one of its modules leads to Sinter. */
async function collectApp(setup: BuildSetup): Promise<Collected> {
  const { options, root, settings, resolver, places, warnings } = setup;
  const store = new BuildStore(resolver, setup.defers);
  const openModules = (): Modules =>
    new Modules({
      root,
      entry: options.entries[0]!,
      resolver,
      store,
      onWarning: (each) => warnings.push(each),
    });
  const externalsBeside = (archives: readonly string[]): Externals => {
    const own = new Set([
      ...options.entries.map((entry) => resolver.packageOf(entry).directory),
      ...archives,
    ]);
    return new Externals(resolver, places.home, [...options.external, ...settings['build.external']], own);
  };
  let modules = openModules();
  try {
    const plugins = modules.runsSource ? await findCompilerPlugins(root, options.entries[0]!, resolver) : [];
    if (plugins.length > 0) throw deploymentError(plugins, root);
    const entries = [
      ...new Set([
        ...options.entries,
        ...configuredEntries(setup, modules),
        ...preloadedEntries(setup, modules),
      ]),
    ];
    const wanted = { places, out: options.out, entries, assets: await assetsOf(setup) };
    let externals = externalsBeside([]);
    const plain = collect({ ...wanted, modules, externals, stopsAtSinter: settings.discovery });
    if (plain) return { app: plain, modules, externals };

    const project = await requireProject(entries[0]!, options);
    store.markFor(project);
    modules.close();
    modules = openModules();
    options.progress('Planning and compiling...');
    const planned = await planWhileCompiling(project, store, modules, { ...options, entries });
    options.progress('Linking...');
    const { layout } = project.image;
    externals = externalsBeside(
      project.image.modules.flatMap(({ file }) => layout.archiveOf?.(file)?.directory ?? []),
    );
    return {
      app: collect({ ...wanted, modules, externals, beans: planned.files })!,
      planned,
      modules,
      externals,
    };
  } finally {
    modules.close();
  }
}

async function planWhileCompiling(
  project: Project,
  store: BuildStore,
  modules: Modules,
  options: BuildOptions,
): Promise<BundlePlan> {
  const { image } = project;
  const runs = image.layout.locate(options.entries[0]!)?.kind ?? 'source';
  const likely = summarize(
    image.modules.filter(
      ({ types, referencedOnly }) => !referencedOnly && types?.some(({ kind }) => kind === 'class'),
    ),
  ).files;
  const executor = executorFor(project);
  let planned: BundlePlan | undefined;
  const plan = async (): Promise<void> =>
    void (planned = await planBundle(project, options.entries, false, options));
  await store
    .compileAhead(
      likely.map((file) => modules.inRunningForm(codePath(project, file, runs))),
      executor,
      plan,
    )
    .finally(() => executor.close());
  return planned!;
}

/** The files that the globs of a setting match. One that matches nothing gets a warning. */
function filesOf(
  setup: BuildSetup,
  key: 'build.entries' | 'build.assets',
  accepts: (path: string) => boolean,
): string[] {
  const { root, settings, options, warnings } = setup;
  return settings[key].flatMap((glob) => {
    const files = matchingFiles(root, glob, (path) => path !== options.out).filter(accepts);
    const message = `${JSON.stringify(glob)} in ${key} matches no file.\nCorrect the glob, which is relative to the project, or remove it.`;
    if (files.length === 0) warnings.push(problem('incomplete-build', message, inSettings(root, glob)));
    return files;
  });
}

function configuredEntries(setup: BuildSetup, modules: Modules): string[] {
  const isEntry = (path: string): boolean =>
    CODE.test(path) && !DECLARATIONS.test(path) && !TEST.test(relative(setup.root, path));
  return filesOf(setup, 'build.entries', isEntry).map((path) => modules.inRunningForm(realpathSync(path)));
}

/** The app's own modules that a script of its package.json has Node load before the entry point, as a tracer's set-up is. */
function preloadedEntries({ root, places, resolver }: BuildSetup, modules: Modules): string[] {
  const scripts = Object.values(places.home.manifest.scripts ?? {}).join('\n');
  return [...scripts.matchAll(/(?:--import|--require|\s-r)[ =]['"]?(\.\/[^\s'"]+)/g)]
    .flatMap(([, specifier]) => resolver.resolve(join(root, 'scripts.ts'), specifier!, 'require') ?? [])
    .map((path) => modules.inRunningForm(path))
    .filter((path) => isWithin(places.base, path) && places.base !== root && !TEST.test(path));
}

async function assetsOf(setup: BuildSetup): Promise<Asset[]> {
  const { root, places, options, resolver } = setup;
  const nest = await readNestOptions(root, options.entries[0]!);
  return [
    ...filesOf(setup, 'build.assets', () => true).map((path) => assetAt(root, places, path)),
    ...(nest ? nestAssets(root, places, nest, resolver.outputs.at(-1) ?? join(root, 'dist')) : []),
  ];
}

function unmatchedExternals({ root, options }: BuildSetup, externals: Externals): Problem[] {
  return externals.unmatched.map((pattern) => {
    const isFlag = options.external.includes(pattern);
    const message = `${isFlag ? '--external' : 'build.external'} ${pattern} matches no package that the app has, or only archives, which are always built in.\nCorrect the name, or remove it.`;
    return problem('incomplete-build', message, isFlag ? {} : inSettings(root, pattern));
  });
}

function unmatchedEager({ root }: BuildSetup, deferral: Deferral): Problem[] {
  return deferral.unmatched.map((pattern) => {
    const message = `build.eager ${pattern} matches no package that the app's own code imports.\nName the package that is imported, and not one that it uses. Or remove the name.`;
    return problem('incomplete-build', message, inSettings(root, pattern));
  });
}

/** Where the settings' file has a value. Nowhere if the value has come from a variable. */
function inSettings(root: string, value: string): { file?: string; line?: number } {
  try {
    const line =
      readTextFile(join(root, CONFIG_FILE))
        .split('\n')
        .findIndex((text) => text.includes(JSON.stringify(value))) + 1;
    return line > 0 ? { file: CONFIG_FILE, line } : {};
  } catch {
    return {};
  }
}
