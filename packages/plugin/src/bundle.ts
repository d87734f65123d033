import { existsSync, statSync } from 'node:fs';
import { join, normalize, sep } from 'node:path';
import { SinterError } from '#api';
import { CONFIG_FILE } from '#boot';
import { summarize } from '#model';
import {
  isInstalled,
  MARKS,
  planBundle,
  requireProject,
  SINTER_PACKAGES,
  wiringLiteral,
  writeMarks,
  type BundlePlan,
  type PluginOptions,
  type Project,
  type Transformed,
} from '#build';
import { archiveRedirect } from './archive-imports.js';

const SLOT = join(SINTER_PACKAGES, 'plugin/dist/wiring-slot.js');

/** Whether code that no scan has seen may create a container. */
export function mayBoot(code: string): boolean {
  return /\b(?:create(?:Test)?Container|SinterModule)\b/.test(code) && code.includes('sinter-di');
}

/** How a bundler works. */
export interface BundlerTraits {
  /** Rollup cannot put off the evaluation of a module in its file, so the beans' modules are imported statically. */
  readonly hoists?: boolean;
  /** The plugin sees each module after the compiler has. */
  readonly compiled?: boolean;
  /** It may be set to leave every package external, and a plugin cannot overrule that. */
  readonly externalizes?: boolean;
}

/** One run of a bundler. */
export class Bundle {
  readonly #project: Project;
  readonly #planned: BundlePlan;
  readonly #entries: readonly string[];
  readonly #traits: BundlerTraits;
  readonly #archives: ReturnType<typeof archiveRedirect> | undefined;
  readonly #hasBoot: boolean;
  readonly #paths = new Map<string, string>();
  #embedded = false;

  static async plan(
    directory: string,
    entries: readonly string[],
    traits: BundlerTraits,
    options: PluginOptions,
  ): Promise<Bundle> {
    const project = await requireProject(entries[0] ?? directory, options);
    return new Bundle(
      project,
      await planBundle(project, entries, traits.hoists ?? false, options),
      entries,
      traits,
    );
  }

  /** What to watch after planning has failed. Undefined if the project cannot even be read. */
  static inputsOf(
    directory: string,
    entries: readonly string[],
    options: PluginOptions,
  ): Promise<Bundle['inputs'] | undefined> {
    return requireProject(entries[0] ?? directory, options).then(inputsOf, () => undefined);
  }

  private constructor(
    project: Project,
    planned: BundlePlan,
    entries: readonly string[],
    traits: BundlerTraits,
  ) {
    this.#project = project;
    this.#planned = planned;
    this.#entries = entries;
    this.#traits = traits;
    this.#archives = traits.externalizes ? archiveRedirect(project) : undefined;
    this.#hasBoot = project.image.modules.some(({ boots }) => boots);
  }

  /** What the plan was made from. */
  get inputs(): { files: string[]; directories: string[] } {
    return inputsOf(this.#project);
  }

  /** The content of the slot, if that is the module: the plan, and the way to the beans' modules. */
  wiringFor(id: string): string | undefined {
    if (normalize(id) !== SLOT) return undefined;
    this.#embedded = true;
    const { plan, files } = this.#planned;
    const loaders = files.map(({ file, path, awaits }): [string, string] => {
      const load = `${plan.lazy && !awaits ? 'require(' : 'import(/* webpackMode: "eager" */ '}${JSON.stringify(path)})`;
      return [file, this.#traits.hoists ? '({})' : load];
    });
    const marks = `require(${JSON.stringify(MARKS)}).currentMarks()`;
    return `exports.wiring = ${wiringLiteral(plan, loaders, { marks })};`;
  }

  transform(code: string, id: string): Transformed | undefined {
    const path = normalize(id);
    if (path.startsWith(SINTER_PACKAGES + sep)) return undefined;
    const module = this.#project.moduleAt(path);
    if (module?.wiring !== undefined)
      return { code: '', map: JSON.stringify({ version: 3, sources: [], names: [], mappings: '' }) };
    if (module?.types?.some(({ kind }) => kind === 'class') || module?.annotations)
      this.#checkOnce(module.file, path);
    const isEntry = this.#entries.includes(path);
    const boots = module?.boots === true || mayBoot(code) || (isEntry && !this.#hasBoot);
    const starts = this.#traits.hoists && (boots || isEntry);
    const archives = this.#archives;
    const redirects = archives?.names.some((name) => code.includes(name));
    if (!module && !boots && !starts && !redirects) return undefined;
    return writeMarks(code, path, {
      module,
      compiled: this.#traits.compiled,
      mentions: module || starts ? this.#planned.packageTypes : undefined,
      // Rollup would put a dynamically imported module after an entry that is waiting for it.
      imports: starts ? this.#planned.files.map((file) => file.path).filter((each) => each !== path) : [],
      wiring: boots ? SLOT : undefined,
      redirect: redirects
        ? (specifier, isImport) => archives!.redirect(path, specifier, isImport)
        : undefined,
    });
  }

  /** A bundle without the wiring would look for its sources when it runs. */
  checkEmbedded(): void {
    if (this.#embedded) return;
    throw new SinterError(
      'not-bundled',
      'The plugin was shown no module that creates a container, so the bundle does not hold the plan.\n' +
        'Turn bundling on, and put the plugin before any other that loads TypeScript files. ' +
        'Where that cannot be done, run "sinter generate" in the place of the plugin.',
    );
  }

  #checkOnce(file: string, path: string): void {
    const other = this.#paths.get(file) ?? path;
    this.#paths.set(file, path);
    if (other === path) return;
    throw new SinterError(
      'class-loaded-twice',
      `The bundle would hold ${file} twice: as ${other} and as ${path}.\nImport one of the two throughout.`,
    );
  }
}

function inputsOf({ root, image }: Project): Bundle['inputs'] {
  const paths = [...image.inputs(), join(root, CONFIG_FILE)].filter((path) => !isInstalled(path + sep));
  const isDirectory = (path: string): boolean => existsSync(path) && statSync(path).isDirectory();
  const sources = summarize(image.modules).files.map((file) => image.layout.sourcePath(file));
  return {
    files: paths.filter((path) => path.endsWith(CONFIG_FILE) || (existsSync(path) && !isDirectory(path))),
    directories: [...new Set(sources.map((path) => join(path, '..')))].filter(isDirectory),
  };
}
