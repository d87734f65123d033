import { existsSync, readFileSync } from 'node:fs';
import { dirname, join, normalize, sep } from 'node:path';
import { SinterError } from '#api';
import { CONFIG_FILE } from '#boot';
import type { PluginOptions } from './options.js';
import { ENTRY, SINTER_PACKAGES } from './own-files.js';
import { planBundle, type Planned } from './plan.js';
import { readProject, type Project } from './project.js';
import { writeMarks, type Transformed } from './write-marks.js';

/** One run of a bundler. */
export class Bundle {
  readonly #project: Project;
  readonly #planned: Planned;
  readonly #entries: readonly string[];
  readonly #hoists: boolean;
  readonly #paths = new Map<string, string>();
  #embedded = false;

  /**
   * Rollup `hoists`: it cannot put off the evaluation of a module in
   * its file, so the beans' modules are imported statically.
   */
  static async plan(
    directory: string,
    entries: readonly string[],
    hoists: boolean,
    options: PluginOptions,
  ): Promise<Bundle> {
    const project = await readProject(entries[0] ?? directory, options);
    if (project)
      return new Bundle(project, await planBundle(project, entries, hoists, options), entries, hoists);
    throw new SinterError(
      'invalid-configuration',
      'discovery is false, so the plugin has nothing to plan a bundle from.\nRemove that setting from sinter.config.json and the environment.',
    );
  }

  private constructor(project: Project, planned: Planned, entries: readonly string[], hoists: boolean) {
    this.#project = project;
    this.#planned = planned;
    this.#entries = entries;
    this.#hoists = hoists;
  }

  /** What the plan was made from. */
  get inputs(): { files: string[]; directories: string[] } {
    const { root, discovery } = this.#project;
    const sources = discovery.modules
      .map(({ file }) => discovery.layout.sourcePath(file))
      .filter((path) => existsSync(path));
    return {
      files: [...sources, join(root, CONFIG_FILE), join(root, 'tsconfig.json')],
      directories: [...new Set(sources.map((path) => dirname(path)))],
    };
  }

  /** Sinter's entry module, with the plan and the way to the beans' modules added. */
  replacement(id: string): string | undefined {
    if (normalize(id) !== ENTRY) return undefined;
    this.#embedded = true;
    const { plan, files } = this.#planned;
    const loaders = files.map(({ file, path: target, awaits }) => {
      const load = `${plan.lazy && !awaits ? 'require' : 'import'}(${JSON.stringify(target)})`;
      return `${JSON.stringify(file)}: () => ${this.#hoists ? '({})' : load}`;
    });
    return `${readFileSync(ENTRY, 'utf8')}\ncore.embed(${JSON.stringify(plan)}, {${loaders.join(',\n')}});`;
  }

  transform(code: string, id: string): Transformed | undefined {
    const path = normalize(id);
    if (path.startsWith(SINTER_PACKAGES + sep)) return undefined;
    const module = this.#project.moduleAt(path);
    if (module?.types?.some(({ kind }) => kind === 'class') || module?.annotations)
      this.#checkOnce(module.file, path);
    const starts = this.#hoists && (module?.boots === true || this.#entries.includes(path));
    if (!module && !starts) return undefined;
    return writeMarks(code, path, {
      module,
      mentions: (type) => this.#planned.packageTypes.has(type),
      imports: starts ? this.#hoisted().filter((each) => each !== path) : [],
    });
  }

  /** A bundle that left Sinter out would look for its sources when it runs. */
  checkEmbedded(): void {
    if (this.#embedded) return;
    throw new SinterError(
      'not-bundled',
      `The bundle does not hold the sinter-di in ${dirname(SINTER_PACKAGES)}, so it cannot hold the plan.\n` +
        'Do not mark sinter-di as external, and have the app and the plugin use one copy of it.',
    );
  }

  /** Rollup would put a dynamically imported module after an entry that is waiting for it. */
  #hoisted(): string[] {
    return this.#planned.files.map(({ path }) => path);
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
