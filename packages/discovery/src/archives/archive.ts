import type { ArchivePlace } from '#model';
import { asObject, type JsonObject } from '../input/json-file.js';
import type { Compilation } from '../project/compilation.js';

/** A dependency that contributes beans. It has either `compilations`, or `index` and `outputs`. */
export interface Archive extends ArchivePlace {
  /** The names under which the project, and then each archive on the way, depends on the next. */
  readonly route: readonly string[];
  /** How many of the project's sources are its. */
  readonly sources: number;
  readonly compilations?: readonly Compilation[];
  /** The path of its portable index. */
  readonly index?: string;
  /** For each file, its compiled twin, relative to the index's directory. */
  readonly outputs?: Readonly<Record<string, string>>;
}

/** The `sinter` key of a package.json. */
export interface ArchiveDeclaration {
  readonly index: string | undefined;
  readonly exclude: readonly string[];
}

/** `undefined` if the package is no archive; a complaint if its key is not valid. */
export function readDeclaration(manifest: JsonObject | undefined): ArchiveDeclaration | string | undefined {
  if (manifest?.sinter === undefined) return undefined;
  const key = asObject(manifest.sinter);
  if (!key) return 'The key "sinter" is not an object. Write "sinter": {}.';
  if (typeof manifest.name !== 'string' || !manifest.name) return 'An archive needs a "name". Add one.';
  const { index, exclude = [], ...others } = key;
  const [unknown] = Object.keys(others);
  if (unknown !== undefined)
    return `"sinter" has the unknown key "${unknown}". Its keys are "index" and "exclude".`;
  if (index !== undefined && (typeof index !== 'string' || !index))
    return '"sinter.index" is not a path. Write one such as "dist/sinter-index.jsonl".';
  if (!Array.isArray(exclude) || exclude.some((glob) => typeof glob !== 'string'))
    return '"sinter.exclude" is not a list of globs. Write one such as ["src/demo"].';
  return { index, exclude: exclude as string[] };
}
