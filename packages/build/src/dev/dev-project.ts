import { mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { configure, deploymentError, discoverySettings, executorFor, type Settings } from '#boot';
import { discover, codeResolverOf, readTextFile, type CodeResolver } from '#discovery';
import type { Image } from '#image';
import { SINTER, type Problem } from '#model';
import { Findings } from '#resolution';
import { DECLARATIONS, isInstalled, TYPESCRIPT } from '../code/file-kinds.js';
import { SINTER_PACKAGES } from '../code/own-files.js';
import { countAnnotations } from '../compile/standard-decorators.js';
import { findCompilerPlugins } from '../link/own-compiler.js';
import { entryName, OTHERS, type CacheJob } from './module-cache.js';
import type { Session } from './session.js';

/** The entries of files that the project does not list are dropped together once there are this many. */
const MOST_OTHERS = 20_000;
/** For each file with standard decorators, how many were taken for annotations when it was compiled. */
const COUNTS = 'annotations';

export interface Refreshed extends Pick<Session, 'root' | 'tsconfig' | 'cache' | 'deferring'> {
  /** The sources, those of libraries outside the project included. */
  readonly sources: readonly string[];
  readonly outputs: readonly string[];
  /** Whether the app may boot a container, which reads all the sources. */
  readonly hasContainer: boolean;
  /** Whether the settings leave `bootstrap.loading` to its default. */
  readonly mayBeLazy: boolean;
  readonly warnings: readonly Problem[];
  readonly compiled: number;
  /** Milliseconds. */
  readonly shutdownTimeout: number;
}

/** Keeps a project's index and compiled modules up to date between the starts of its app. */
export class DevProject {
  readonly #root: string;
  readonly #entry: string;
  /** The name of each source's entry in the cache. */
  #names = new Map<string, string>();
  /** The sources that may have standard decorators. */
  readonly #standard = new Set<string>();

  constructor(root: string, entry: string) {
    this.#entry = entry;
    this.#root = root;
  }

  /** `changed` are the directories in which sources may have been edited. Without it, anything may have changed. */
  async refresh(changed?: ReadonlySet<string>): Promise<Refreshed> {
    const root = this.#root;
    const findings = new Findings();
    const configured = await configure({ root }, findings);
    const { root: scanned, settings, origins } = configured;
    if (findings.problems.length > 0) throw deploymentError(findings.problems, root);
    const executor = executorFor(configured);
    try {
      const image =
        scanned === undefined
          ? undefined
          : await discover(root, { ...discoverySettings(settings), needsSources: true }, executor);
      const tsconfig = settings['discovery.tsconfig'];
      const resolver = codeResolverOf(root, tsconfig);
      const sources = (image?.inputs() ?? []).filter(
        (path) => TYPESCRIPT.test(path) && !DECLARATIONS.test(path) && !isInstalled(path),
      );
      const cache = openCache(root, settings);
      const defers = settings['build.defer'];
      const jobs =
        cache !== undefined && image ? this.#findWork(cache, sources, changed, resolver, image, defers) : [];
      await executor.compile({ module: join(SINTER_PACKAGES, 'build/dist/module-cache.js'), jobs });
      return {
        root,
        tsconfig,
        cache,
        deferring: defers ? { eager: settings['build.eager'] } : undefined,
        sources,
        outputs: resolver.outputs,
        hasContainer:
          resolver.findPackage(root, SINTER) !== undefined &&
          (image?.modules.some(
            ({ boots, types }) => boots ?? types?.some((type) => type.kind === 'class' && type.annotations),
          ) ??
            false),
        mayBeLazy: origins['bootstrap.loading'] === undefined,
        warnings:
          changed || !TYPESCRIPT.test(this.#entry)
            ? []
            : await findCompilerPlugins(root, this.#entry, resolver),
        compiled: jobs.length,
        shutdownTimeout: settings['shutdown.timeout'],
      };
    } finally {
      await executor.close();
    }
  }

  /** Also removes the entries that no source has any more. */
  #findWork(
    directory: string,
    sources: readonly string[],
    changed: ReadonlySet<string> | undefined,
    resolver: CodeResolver,
    image: Image,
    defers: boolean,
  ): CacheJob[] {
    const earlier = changed ? this.#names : new Map<string, string>();
    const stored = new Set(changed ? earlier.values() : readdirSync(directory));
    const counts = new AnnotationCounts(join(directory, COUNTS), image);
    const jobs: CacheJob[] = [];
    this.#names = new Map();
    for (const path of sources) {
      const kept = changed && !changed.has(dirname(path)) ? earlier.get(path) : undefined;
      if (kept !== undefined && !this.#standard.has(path)) {
        this.#names.set(path, kept);
        stored.delete(kept);
        continue;
      }
      const dialect = resolver.dialectOf(path);
      const name = kept ?? currentName({ path, dialect, defers });
      if (name === undefined) continue;
      this.#names.set(path, name);
      if (!dialect.legacyDecorators) this.#standard.add(path);
      const { annotations, isNew } = dialect.legacyDecorators
        ? { annotations: undefined, isNew: false }
        : counts.of(path);
      if (!stored.delete(name) || isNew) jobs.push({ path, dialect, defers, annotations, directory });
    }
    stored.delete(COUNTS);
    if (stored.has(OTHERS) && readdirSync(join(directory, OTHERS)).length < MOST_OTHERS)
      stored.delete(OTHERS);
    for (const name of stored) rmSync(join(directory, name), { recursive: true, force: true });
    counts.save();
    return jobs;
  }
}

function currentName(job: Omit<CacheJob, 'directory'>): string | undefined {
  try {
    return entryName(job, readTextFile(job.path));
  } catch {
    // The index also watches files that do not exist.
    return undefined;
  }
}

function openCache(root: string, { 'discovery.cache': cache }: Settings): string | undefined {
  try {
    const directory = cache === false ? undefined : resolve(root, cache, 'dev');
    if (directory !== undefined) mkdirSync(directory, { recursive: true });
    return directory;
  } catch {
    return undefined;
  }
}

/** An edit to one file can make another's decorator an annotation, or cease to, which changes how that one is compiled. */
class AnnotationCounts {
  readonly #path: string;
  readonly #image: Image;
  #before: Record<string, number | undefined> | undefined;
  #now: Record<string, number | undefined> | undefined;

  constructor(path: string, image: Image) {
    this.#path = path;
    this.#image = image;
  }

  of(source: string): { annotations: number | undefined; isNew: boolean } {
    const { layout } = this.#image;
    this.#now ??= Object.fromEntries(
      this.#image.modules.map((module) => [layout.sourcePath(module.file), countAnnotations(module)]),
    );
    this.#before ??= this.#read();
    return { annotations: this.#now[source], isNew: this.#now[source] !== this.#before[source] };
  }

  save(): void {
    try {
      if (this.#now) writeFileSync(this.#path, JSON.stringify(this.#now));
    } catch {
      // The files are then compiled again.
    }
  }

  #read(): Record<string, number> {
    try {
      return JSON.parse(readFileSync(this.#path, 'utf8')) as Record<string, number>;
    } catch {
      return {};
    }
  }
}
