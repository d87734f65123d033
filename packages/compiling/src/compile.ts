import { SinterError } from '#api';
import { readTextFile, type Dialect } from '#discovery';
import { problem, type ErrorCode, type Problem } from '#model';
import type { CompiledModule } from './compiled-module.js';
import { convert } from './convert/convert.js';
import type { Declared } from './marks/place-marks.js';
import { mappingOf, readAdjacentMap } from './source-mapping.js';
import { SyntaxFault } from './syntax-fault.js';
import { toJavaScript } from './typescript.js';

export interface CompileJob {
  readonly path: string;
  readonly dialect: Dialect;
  /** How many of its decorators are known to be annotations. */
  readonly annotations?: number | undefined;
  /** What to mark with its scanned identity. */
  readonly declared?: readonly Declared[] | undefined;
}

/** A problem's `file` is the job's path. */
export type Compilation = CompiledModule | { readonly problem: Problem };

const COMMENTED_MAP = /^\/\/[#@] sourceMappingURL=(\S+)\s*(?![^])/m;

/** Turns a TypeScript, JavaScript or JSON file into a module for Sinter's loader. The pool's threads call this too. */
export function compile(job: CompileJob, given?: string): Compilation {
  const { path } = job;
  try {
    const source = given ?? readTextFile(path);
    if (path.endsWith('.json')) return fromJson(job, source);
    if (/\.(?:[cm]?ts|[jt]sx)$/.test(path)) {
      const { code, mappings } = toJavaScript(job, source);
      return convert(job, code, mappingOf([path], mappings, code), true);
    }
    const comment = COMMENTED_MAP.exec(
      source.slice(Math.max(0, source.lastIndexOf('sourceMappingURL=') - 4)),
    );
    const code = comment ? source.slice(0, -comment[0].length) : source;
    const { sources = [path], mappings } = (comment && readAdjacentMap(path, comment[1]!)) ?? {};
    return convert(job, code, mappingOf(sources, mappings, code), false);
  } catch (error) {
    if (error instanceof SyntaxFault)
      return { problem: problem('syntax-error', error.message, { file: path, line: error.line }) };
    if (error instanceof SinterError)
      return { problem: problem(error.code as ErrorCode, error.message, { file: path }) };
    if (!(error instanceof Error) || !('syscall' in error)) throw error;
    const message = `The file cannot be read (${(error as NodeJS.ErrnoException).code}).\nLet this process read it.`;
    return { problem: problem('unreadable-file', message, { file: path }) };
  }
}

function fromJson(job: CompileJob, source: string): CompiledModule {
  let text: string;
  try {
    text = JSON.stringify(JSON.parse(source));
  } catch (error) {
    throw new SyntaxFault((error as Error).message, undefined);
  }
  const code = `module.exports = JSON.parse(${JSON.stringify(text)});`;
  const dialect = { ...job.dialect, format: 'require', isNodeModule: false } as const;
  return convert({ path: job.path, dialect }, code, mappingOf([job.path], undefined, code), false);
}
