import { createHash } from 'node:crypto';
import {
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import {
  planApp,
  renderApp,
  renderManifests,
  type App,
  type AppOptions,
  type Flavour,
} from 'tools/generator';
import { writeProject } from 'tools/project';
import { REPOSITORY, transpile } from './node.js';

export const WORK_DIRECTORY = join(REPOSITORY, 'benchmarks', '.work');

type Files = Record<string, string>;

export interface BuiltApp {
  readonly app: App;
  readonly directory: string;
}

interface Order {
  readonly name: string;
  /** All that the files depend on. */
  readonly key: unknown;
  readonly files: () => Files;
  readonly packages: readonly string[];
  readonly compiled: boolean;
}

/** Writes and compiles projects, and keeps them for later invocations. */
export class Workshop {
  readonly directory: string;
  readonly #generator = readTree(join(REPOSITORY, 'tools/src/generator'));
  readonly #compiler = readFileSync(join(installed('typescript'), 'package.json'), 'utf8');
  readonly #ready = new Set<string>();

  constructor(directory = join(WORK_DIRECTORY, 'projects')) {
    this.directory = directory;
  }

  /** A generated app, compiled. */
  app(flavour: Flavour, options: AppOptions): BuiltApp {
    const app = planApp(options);
    const name = [flavour.name, ...Object.entries(options).flat()].join('-');
    const files = (): Files => renderApp(app, flavour);
    const { packages } = flavour;
    return { app, directory: this.#make({ name, key: this.#generator, files, packages, compiled: true }) };
  }

  /** Small bean files, uncompiled. With no entry point nothing is used, so a boot loads none of them. */
  sources(flavour: Flavour, beans: number): string {
    const files = (): Files => {
      const { 'src/main.ts': _, ...rest } = renderApp(planApp({ beans }), flavour, { lean: true });
      return rest;
    };
    const { packages } = flavour;
    return this.#make({ name: `sources-${beans}`, key: this.#generator, files, packages, compiled: false });
  }

  /** A compiled project of these files under `src/`. It depends on the packages that they import. */
  program(name: string, sources: Files): string {
    const imports = Object.values(sources)
      .join('\n')
      .matchAll(/^(?:import|\} from) [^']*'((?:@[\w-]+\/)?[\w-]+)['/]/gm);
    const packages = [...new Set([...imports].flatMap((match) => match[1] ?? []))];
    const compilerOptions = { experimentalDecorators: true, emitDecoratorMetadata: true } as const;
    const files = renderManifests({ name, packages, compilerOptions });
    for (const [path, text] of Object.entries(sources)) files[`src/${path}`] = text;
    return this.#make({ name, key: files, files: () => files, packages, compiled: true });
  }

  #make({ name, key, files, packages, compiled }: Order): string {
    const directory = join(this.directory, name);
    if (this.#ready.has(directory)) return directory;

    const hash = createHash('sha256')
      .update(JSON.stringify([key, this.#compiler]))
      .digest('hex');
    // Written last, so that an interrupted build is not taken for a whole one.
    const stamp = join(directory, `.built-${hash}`);
    const cached = existsSync(stamp);
    if (!cached) {
      rmSync(directory, { recursive: true, force: true });
      writeProject(directory, files());
    }
    for (const dependency of packages) link(dependency, directory);
    if (!cached && compiled) transpile(directory);
    if (!cached) writeFileSync(stamp, '');
    // Fills the operating system's file cache, as a build does.
    else readTree(join(directory, compiled ? 'dist' : 'src'));
    this.#ready.add(directory);
    return directory;
  }
}

/** Without a `node_modules` of its own, each of an app's imports would search the directories above it. */
function link(name: string, directory: string): void {
  const path = join(directory, 'node_modules', name);
  mkdirSync(dirname(path), { recursive: true });
  rmSync(path, { force: true });
  symlinkSync(installed(name), path, 'junction');
}

function installed(name: string): string {
  const candidates = createRequire(import.meta.url).resolve.paths(name) ?? [];
  const found = candidates.map((path) => join(path, name)).find((path) => existsSync(path));
  if (found === undefined) throw new Error(`${name} is not installed. Run npm install.`);
  return found;
}

/** The text of every script under a directory. */
function readTree(directory: string): string[] {
  return readdirSync(directory, { recursive: true, encoding: 'utf8' })
    .filter((path) => /\.[jt]s$/.test(path))
    .toSorted()
    .map((path) => readFileSync(join(directory, path), 'utf8'));
}
