import { hash } from 'node:crypto';
import { readFileSync, renameSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type * as Compiling from '#compiling';
import { readTextFile, type Dialect } from '#discovery';

/** A hash of the code of this package and of the compiler, which its build writes in. */
declare const SINTER_BUILD: string;

export interface CacheJob extends Compiling.CompileJob {
  /** The cache's directory. Undefined if there is none. */
  readonly directory: string | undefined;
}

/** The name of a file's entry, which changes with all that its compiled form depends on. */
export function entryName(path: string, dialect: Dialect, source: string): string {
  return `${hash('sha1', JSON.stringify([SINTER_BUILD, path, dialect]) + source)}.json`;
}

/** The compiled form of a file as it is now. It is compiled only if the cache lacks that. */
export function compiledForm(job: CacheJob): Compiling.Compilation {
  const source = readTextFile(job.path);
  try {
    return JSON.parse(
      readFileSync(join(job.directory!, entryName(job.path, job.dialect, source)), 'utf8'),
    ) as Compiling.CompiledModule;
  } catch {
    return compileAndKeep(job, source);
  }
}

/** What the pool's threads call. A file with a problem is left for the app to come upon. */
export function compile(job: CacheJob): undefined {
  try {
    compileAndKeep(job, readTextFile(job.path));
  } catch (error) {
    // It has been deleted meanwhile.
    if (!(error instanceof Error && 'syscall' in error)) throw error;
  }
}

function compileAndKeep(job: CacheJob, source: string): Compiling.Compilation {
  // An app whose modules are all in the cache never loads the parser.
  const result = (require('#compiling') as typeof Compiling).compile(job, source);
  if (job.directory === undefined || 'problem' in result) return result;
  const path = join(job.directory, entryName(job.path, job.dialect, source));
  try {
    const partial = `${path}.${process.pid}`;
    writeFileSync(partial, JSON.stringify(result));
    renameSync(partial, path);
  } catch {
    // It is then compiled again the next time.
  }
  return result;
}
