import { mkdirSync, mkdtempSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { planApp, renderApp, type App, type AppOptions, type Flavour } from 'tools/generator';
import { compileProject, writeProject } from 'tools/project';

/** Inside this package, so that generated apps resolve `sinter-di` and the peers as it does. */
export const WORK_DIRECTORY = fileURLToPath(new URL('../.work', import.meta.url));

export interface BuiltApp {
  readonly app: App;
  readonly directory: string;
}

/** Generates and compiles each app once, for all the scenarios that need it. */
export class Workshop {
  readonly #options: AppOptions;
  readonly #directory: string;
  readonly #built = new Map<string, BuiltApp>();

  constructor(options: AppOptions) {
    this.#options = options;
    mkdirSync(WORK_DIRECTORY, { recursive: true });
    this.#directory = mkdtempSync(join(WORK_DIRECTORY, 'apps-'));
  }

  build(flavour: Flavour, overrides: Partial<AppOptions> = {}): BuiltApp {
    const key = [flavour.name, ...Object.entries(overrides).flat()].join('-');
    const known = this.#built.get(key);
    if (known) return known;

    const built = { app: planApp({ ...this.#options, ...overrides }), directory: join(this.#directory, key) };
    writeProject(built.directory, renderApp(built.app, flavour));
    // A `node_modules` of its own, so that no two apps can share a cache.
    mkdirSync(join(built.directory, 'node_modules'));
    compileProject(built.directory);
    this.#built.set(key, built);
    return built;
  }

  get directory(): string {
    return this.#directory;
  }

  remove(): void {
    rmSync(this.#directory, { recursive: true, force: true });
  }
}
