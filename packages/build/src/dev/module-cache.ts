// What `sinter dev` keeps on the disk between starts. An entry's name changes with all that its content depends on.
import { hash } from 'node:crypto';
import { mkdirSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { readTextFile, type CodeResolver, type Dialect } from '#discovery';
import { isInstalled } from '../code/file-kinds.js';
import type * as Compiler from '../compile/compiler.js';
import type { TypeTable } from '../compile/type-table.js';
import type { ModuleStore } from '../link/modules.js';
import type { Emitted } from '../link/project-compiler.js';

/** A hash of the code of this package and of those that it imports, which its build writes in. */
declare const SINTER_BUILD: string;

/** The directory, inside the cache, of the entries that are not sources of the project. */
export const OTHERS = 'others';

export interface CacheJob extends Compiler.CompileJob {
  /** The cache's directory. Undefined if there is none. */
  readonly directory: string | undefined;
}

/** A job's `annotations` are no part of the name, since only the command knows them. */
export function entryName(
  { path, dialect, defers }: { path: string; dialect: Dialect | string; defers?: boolean | undefined },
  source: string,
): string {
  return `${hash('sha1', JSON.stringify([SINTER_BUILD, path, dialect, defers === true]) + source)}.json`;
}

/** An app whose modules are all in the cache never loads the parser. */
function loadCompiler(): typeof Compiler {
  return require('../compile/compiler.js') as typeof Compiler;
}

/** What the pool's threads call. A file with a problem is left for the app to come upon. */
export function compile(job: CacheJob): undefined {
  try {
    const source = readTextFile(job.path);
    keep(job.directory, entryName(job, source), loadCompiler().compile(job, source));
  } catch (error) {
    // It has been deleted meanwhile.
    if (!(error instanceof Error && 'syscall' in error)) throw error;
  }
}

export class CachedStore implements ModuleStore {
  readonly #directory: string | undefined;
  readonly #resolver: CodeResolver;
  readonly #defers: boolean;
  readonly #onRead: (path: string) => void;

  /** `onRead` hears of each file that a module's compiled form depends on. */
  constructor(
    directory: string | undefined,
    resolver: CodeResolver,
    defers: boolean,
    onRead: (path: string) => void,
  ) {
    this.#defers = defers;
    this.#directory = directory;
    this.#resolver = resolver;
    this.#onRead = onRead;
  }

  compile(path: string): Compiler.CompileResult {
    const job = this.#jobFor(path);
    const source = this.#read(path);
    if (source === undefined) return loadCompiler().compile(job);
    const name = entryName(job, source);
    return (
      recall<Compiler.CompileResult>(this.#directory, name) ??
      this.#other(name, () => loadCompiler().compile(job, source))
    );
  }

  compileEmitted(
    path: string,
    consulted: readonly string[],
    emit: () => Emitted | undefined,
  ): Compiler.CompileResult | undefined {
    const job = this.#jobFor(path);
    const name = entryName(
      { ...job, path: `${path}?emitted` },
      [path, ...consulted].map((each) => this.#read(each)).join('\0'),
    );
    return this.#other(name, () => {
      const emitted = emit();
      return emitted && loadCompiler().compile({ ...job, emitted });
    });
  }

  typeTableOf(path: string): TypeTable {
    const source = this.#read(path) ?? '';
    return this.#other(entryName({ path, dialect: 'types' }, source), () =>
      loadCompiler().readTypeTable(path, source),
    );
  }

  #jobFor(path: string): Compiler.CompileJob {
    return { path, dialect: this.#resolver.dialectOf(path), defers: this.#defers && !isInstalled(path) };
  }

  #read(path: string): string | undefined {
    this.#onRead(path);
    try {
      return readTextFile(path);
    } catch {
      // The compiler says why it cannot be read.
      return undefined;
    }
  }

  #other<Value extends object | undefined>(name: string, make: () => Value): Value {
    const entry = `${OTHERS}/${name}`;
    return recall<Value>(this.#directory, entry) ?? keep(this.#directory, entry, make());
  }
}

function recall<Value>(directory: string | undefined, name: string): Value | undefined {
  try {
    return directory === undefined
      ? undefined
      : (JSON.parse(readFileSync(join(directory, name), 'utf8')) as Value);
  } catch {
    return undefined;
  }
}

function keep<Value extends object | undefined>(
  directory: string | undefined,
  name: string,
  value: Value,
): Value {
  if (directory === undefined || value === undefined || 'problem' in value) return value;
  const path = join(directory, name);
  try {
    const partial = `${path}.${process.pid}.${Math.random()}`;
    if (name.includes('/')) mkdirSync(dirname(path), { recursive: true });
    writeFileSync(partial, JSON.stringify(value));
    renameSync(partial, path);
  } catch {
    // It is then made again the next time.
  }
  return value;
}
