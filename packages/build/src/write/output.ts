// The directory that a build writes to. The build is made whole beside it, and only then takes the place of the last one.
import * as fs from 'node:fs';
import { basename, dirname, join, relative } from 'node:path';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { SinterError } from '#api';
import { problem, type Problem } from '#model';
import { LOADER, OWN_DIRECTORY } from '../loader/manifest.js';
import { isRunning, withLock } from './lock.js';

export type FileContent = string | Uint8Array | { readonly copyOf: string };

/** It lists the files that builds have written outside their own directory. */
const FILE_LIST = `${OWN_DIRECTORY}/files.json`;
const SWITCH = `${OWN_DIRECTORY}/${LOADER}`;
const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;

/** Whatever else is in the directory, such as `node_modules`, stays. */
export class Output {
  readonly #directory: string;
  /** For each staged file outside the build's own directory, whether a file of the user's may stay in its place. */
  readonly #beside = new Map<string, boolean>();
  #staging: string | undefined;
  #hasMadeDirectory = false;
  /** A signal that has come while the files were being moved. */
  #signal: NodeJS.Signals | undefined;

  /** `essential` are the files that the build cannot do without. */
  constructor(directory: string, essential: readonly string[]) {
    this.#directory = directory;
    this.#refuseForeign(essential);
  }

  get isBuilt(): boolean {
    return fs.existsSync(join(this.#directory, FILE_LIST));
  }

  /** The whole build, from which it can be run before `publish`. */
  get staging(): string {
    return (this.#staging ??= this.#attempt(() => this.#makeStaging()));
  }

  /** Returns the file's present path. A file that `yields` does so to one of the user's in its place. */
  stage(place: string, content: FileContent, yields = false): string {
    const path = join(this.staging, place);
    if (!place.startsWith(`${OWN_DIRECTORY}/`)) this.#beside.set(place, yields);
    this.#attempt(() => {
      fs.mkdirSync(dirname(path), { recursive: true });
      if (typeof content === 'object' && 'copyOf' in content) {
        fs.copyFileSync(content.copyOf, path);
        fs.chmodSync(path, fs.statSync(path).mode | 0o200);
      } else
        fs.writeFileSync(path, content, {
          mode: typeof content === 'string' && content.startsWith('#!') ? 0o755 : 0o644,
        });
    });
    return path;
  }

  /** Lets `work` run the staged app with the files that the user has put into the directory. */
  async withUsersFiles(work: () => Promise<void>): Promise<void> {
    const staged = filesIn(this.staging);
    const earlier = new Set([...this.#earlier(), OWN_DIRECTORY, basename(this.staging)]);
    const link = (place: string): void => {
      for (const name of fs.readdirSync(join(this.#directory, place))) {
        const inner = place ? `${place}/${name}` : name;
        const [own, copy] = [join(this.#directory, inner), join(this.staging, inner)];
        if (earlier.has(inner)) continue;
        if (!fs.existsSync(copy)) fs.symlinkSync(own, copy, 'junction');
        else if (fs.statSync(copy).isDirectory() && fs.statSync(own).isDirectory()) link(inner);
      }
    };
    this.#attempt(() => link(''));
    await work();
    // What the app has written belongs to no build.
    const kept = new Set(staged);
    for (const place of filesIn(this.staging))
      if (!kept.has(place)) fs.rmSync(join(this.staging, place), { force: true });
  }

  /** Returns a warning for each file that has yielded to a different one of the user's. */
  async publish(): Promise<Problem[]> {
    return withLock(this.#directory, async () => {
      const note = (signal: NodeJS.Signals): void => void (this.#signal = signal);
      for (const signal of SIGNALS) process.on(signal, note);
      try {
        this.#refuseForeign([...this.#beside].flatMap(([place, yields]) => (yields ? [] : place)));
        return this.#attempt(() => this.#replace());
      } finally {
        // A signal that has come meanwhile is delivered in the event loop's next turn.
        await nextTurn();
        await nextTurn();
        for (const signal of SIGNALS) process.off(signal, note);
      }
    });
  }

  /** Removes what is left of the staged build, and lets a signal that has had to wait take its effect. */
  close(): void {
    if (this.#staging !== undefined) fs.rmSync(this.#staging, { recursive: true, force: true });
    if (this.#hasMadeDirectory && fs.readdirSync(this.#directory).length === 0) fs.rmdirSync(this.#directory);
    if (this.#signal) process.kill(process.pid, this.#signal);
  }

  /** Files that are named by their content come first, and do not affect the last build. The loader then switches to them. */
  #replace(): Problem[] {
    const earlier = this.#earlier();
    const isUsers = (place: string): boolean =>
      !earlier.includes(place) && fs.existsSync(join(this.#directory, place));
    const yielded = [...this.#beside.keys()].filter(isUsers);
    const beside = [...this.#beside.keys()].filter((place) => !yielded.includes(place)).sort();
    const own = filesIn(this.staging).filter((place) => place.startsWith(`${OWN_DIRECTORY}/`));
    const move = (place: string): void => {
      fs.mkdirSync(dirname(join(this.#directory, place)), { recursive: true });
      fs.renameSync(join(this.staging, place), join(this.#directory, place));
    };
    const list = (places: readonly string[]): void => {
      this.stage(FILE_LIST, JSON.stringify(places));
      move(FILE_LIST);
    };
    const warnings = yielded
      .filter((place) => !this.#isSame(place))
      .map((place) => this.#yieldWarning(place));
    list([...new Set([...earlier, ...beside])]);
    for (const place of [...own.filter((each) => each !== SWITCH), ...beside, SWITCH]) move(place);
    const current = new Set([...own, ...beside, FILE_LIST]);
    const ofLast = filesIn(join(this.#directory, OWN_DIRECTORY)).map((place) => `${OWN_DIRECTORY}/${place}`);
    // An install puts the dependencies of a copied package inside it.
    const isInstalled = (place: string): boolean => /^[^/]+\/packages\/.*\/node_modules\//.test(place);
    for (const place of [...ofLast, ...earlier])
      if (!current.has(place) && !isInstalled(place)) this.#remove(place);
    list(beside);
    return warnings;
  }

  #remove(place: string): void {
    if (place.split('/').includes('..')) return;
    fs.rmSync(join(this.#directory, place), { force: true });
    for (let above = dirname(place); above !== '.'; above = dirname(above)) {
      const path = join(this.#directory, above);
      if (!fs.existsSync(path) || fs.readdirSync(path).length > 0) return;
      fs.rmdirSync(path);
    }
  }

  #isSame(place: string): boolean {
    const [own, staged] = [join(this.#directory, place), join(this.staging, place)];
    return fs.statSync(own).isFile() && fs.readFileSync(own).equals(fs.readFileSync(staged));
  }

  #yieldWarning(place: string): Problem {
    const file = relative('.', join(this.#directory, place));
    const message = `${file} was not written by "sinter build", and stays in the place of the file that the build has for it.\nDelete it, and build again.`;
    return problem('incomplete-build', message, { file: join(this.#directory, place), line: 1 });
  }

  #earlier(): string[] {
    return this.isBuilt
      ? this.#attempt(() => JSON.parse(fs.readFileSync(join(this.#directory, FILE_LIST), 'utf8')) as string[])
      : [];
  }

  #refuseForeign(places: readonly string[]): void {
    const earlier = this.#earlier();
    const hasOwn = !this.isBuilt && fs.existsSync(join(this.#directory, OWN_DIRECTORY));
    const isEmpty = (place: string): boolean =>
      fs.statSync(place).isDirectory() && fs.readdirSync(place).length === 0;
    const foreign =
      places.find((place) => !earlier.includes(place) && fs.existsSync(join(this.#directory, place))) ??
      (hasOwn && !isEmpty(join(this.#directory, OWN_DIRECTORY)) ? OWN_DIRECTORY : undefined);
    if (foreign === undefined) return;
    const message = `${relative('.', join(this.#directory, foreign))} was not written by "sinter build", and would be lost.\nName another directory with --out.`;
    throw new SinterError('build-failed', message);
  }

  /** Beside the directory, paths that lead upwards mean the same as from inside it. A mounted directory has no such place. */
  #makeStaging(): string {
    this.#hasMadeDirectory = fs.mkdirSync(this.#directory, { recursive: true }) !== undefined;
    const prefix = `.${basename(this.#directory)}.sinter-`;
    const above = dirname(this.#directory);
    const homes =
      fs.statSync(above).dev === fs.statSync(this.#directory).dev && isWritable(above)
        ? above
        : this.#directory;
    for (const name of fs.readdirSync(homes).filter((each) => each.startsWith(prefix)))
      if (!isRunning(Number.parseInt(name.slice(prefix.length), 10)))
        fs.rmSync(join(homes, name), { recursive: true, force: true });
    return fs.mkdtempSync(join(homes, `${prefix}${process.pid}-`));
  }

  #attempt<R>(work: () => R): R {
    try {
      return work();
    } catch (cause) {
      if (cause instanceof SinterError) throw cause;
      const message = `The build cannot be written to ${this.#directory}: ${(cause as Error).message}\nName a directory that this process can write to, and that has room.`;
      throw new SinterError('build-failed', message, { cause });
    }
  }
}

function isWritable(directory: string): boolean {
  try {
    fs.accessSync(directory, fs.constants.W_OK);
    return true;
  } catch {
    return false;
  }
}

/** The paths, from a directory, of all files and links below it. */
function filesIn(directory: string, place = ''): string[] {
  return fs
    .readdirSync(join(directory, place), { withFileTypes: true })
    .flatMap((entry) =>
      entry.isDirectory() ? filesIn(directory, `${place}${entry.name}/`) : place + entry.name,
    );
}
