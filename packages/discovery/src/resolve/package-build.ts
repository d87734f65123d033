// How the sources of the project, or of a package in its workspace, relate to what has been built of them.
import { existsSync, readdirSync, statSync, type Dirent } from 'node:fs';
import { isWithin, joinPath, relativePath } from '#model';
import { excludeTest, includeTest, type Compilation } from '../project/compilation.js';
import { sourceNames } from '../project/layout.js';
import { TEST, TYPESCRIPT } from '../project/sources.js';
import { outputsOf, type Output } from './outputs.js';

/** Where tools that do not take their output directory from the tsconfig write to. */
const USUAL_OUTPUTS = ['dist', 'build', 'lib', 'out'];

export class PackageBuild {
  readonly directory: string;
  readonly compilations: readonly Compilation[];
  readonly #outputs: readonly Output[];
  readonly #outputDirectories: readonly string[];
  #sources: readonly string[] | undefined;
  #edited: [string | undefined] | undefined;

  constructor(directory: string, compilations: readonly Compilation[]) {
    this.directory = directory;
    // Project references are other packages, which have builds of their own.
    this.compilations = compilations.filter((each) => isWithin(directory, each.directory));
    this.#outputs = outputsOf({ path: directory, real: directory }, this.compilations).filter(
      (output) => !isWithin(output.directory, directory),
    );
    this.#outputDirectories =
      this.#outputs.length > 0
        ? this.#outputs.map((output) => output.directory)
        : USUAL_OUTPUTS.map((name) => joinPath(directory, name));
  }

  get sources(): readonly string[] {
    const isSource = this.compilations
      .filter(({ configFile }) => existsSync(configFile))
      .map(({ files, include, exclude }) => {
        const [included, excluded] = [includeTest(include), excludeTest(exclude)];
        return (path: string) => files.includes(path) || (included(path) && !excluded(path));
      });
    return (this.#sources ??= filesBelow(this.directory, (path) => !this.isOutput(path)).filter(
      (path) =>
        TYPESCRIPT.test(path) &&
        !TEST.test(relativePath(this.directory, path)) &&
        !/\.config\.[cm]?ts$/.test(path) &&
        isSource.some((test) => test(path)),
    ));
  }

  /** A source that has changed since the last build wrote anything. Undefined if the build is up to date. */
  get editedSource(): string | undefined {
    if (!this.#edited) {
      const records = entriesOf(this.directory).filter(({ name }) => name.endsWith('.tsbuildinfo'));
      const written = this.#outputDirectories.flatMap((each) => filesBelow(each, () => true));
      if (written.length > 0) written.push(...records.map(({ name }) => joinPath(this.directory, name)));
      const builtAt = written.reduce((latest, path) => Math.max(latest, timeOf(path)), 0);
      this.#edited = [this.sources.find((path) => timeOf(path) > builtAt)];
    }
    return this.#edited[0];
  }

  isOutput(path: string): boolean {
    return this.#outputDirectories.some((directory) => isWithin(directory, path));
  }

  /** The source that the tsconfig compiles to this path, whether or not it has been compiled. */
  sourceOf(output: string): string | undefined {
    return this.#outputs
      .filter(({ directory }) => isWithin(directory, output))
      .flatMap(({ directory, sources }) =>
        sources.map((each) => joinPath(each, relativePath(directory, output))),
      )
      .flatMap(sourceNames)
      .find((path) => existsSync(path));
  }

  /** The compiled file of a source, if there is one. */
  outputOf(source: string): string | undefined {
    return this.#outputs
      .flatMap(({ directory, sources }) =>
        sources
          .filter((each) => isWithin(each, source))
          .map((each) => joinPath(directory, relativePath(each, source))),
      )
      .map((path) => path.replace(/\.([cm]?)tsx?$/, '.$1js'))
      .filter((path) => existsSync(path))
      .sort((a, b) => timeOf(b) - timeOf(a))[0];
  }
}

function timeOf(path: string): number {
  return statSync(path, { throwIfNoEntry: false })?.mtimeMs ?? 0;
}

function entriesOf(directory: string): Dirent[] {
  try {
    return readdirSync(directory, { withFileTypes: true });
  } catch {
    return [];
  }
}

function filesBelow(directory: string, enters: (path: string) => boolean): string[] {
  return entriesOf(directory).flatMap((entry) => {
    const path = joinPath(directory, entry.name);
    if (!entry.isDirectory()) return path;
    const isSkipped = entry.name === 'node_modules' || entry.name.startsWith('.');
    return isSkipped || !enters(path) ? [] : filesBelow(path, enters);
  });
}
