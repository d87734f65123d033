// The entry point of the compiler. The pool's threads load it too, and `sinter dev` does so only when it has to.
import { SinterError } from '#api';
import { readTextFile, type Dialect } from '#discovery';
import { problem, type ErrorCode, type Problem } from '#model';
import { NEEDS_COMPILING } from '../code/file-kinds.js';
import { readAdjacentMap } from '../code/source-mapping.js';
import { SyntaxFault } from '../code/syntax-fault.js';
import type { MarkableDeclaration } from '../marks/place-marks.js';
import type { CompiledModule } from './compiled-module.js';
import { convert } from './convert.js';
import { askAboutTypes } from './type-questions.js';
import { toJavaScript } from './typescript.js';

export { readTypeTable } from './type-table.js';

export interface CompileJob {
  readonly path: string;
  readonly dialect: Dialect;
  /** How many of its decorators are known to be annotations. */
  readonly annotations?: number | undefined;
  /** What to mark with its scanned identity. */
  readonly declared?: readonly MarkableDeclaration[] | undefined;
  /** Whether its imports of packages are to be able to wait for their first use. */
  readonly defers?: boolean | undefined;
  /** What the project's own compiler has made of the source, which is then not read. */
  readonly emitted?: { readonly code: string; readonly mappings: string } | undefined;
}

/** A problem's `file` is the job's path. */
export type CompileResult = CompiledModule | { readonly problem: Problem };

const COMMENTED_MAP = /^\/\/[#@] sourceMappingURL=(\S+)\s*(?![^])/m;

/** Turns a TypeScript, JavaScript or JSON file into a module for Sinter's loader. */
export function compile(job: CompileJob, given?: string): CompileResult {
  const { path } = job;
  try {
    const source = job.emitted?.code ?? given ?? readTextFile(path);
    if (path.endsWith('.json')) return fromJson(job, source);
    return NEEDS_COMPILING.test(path) && !job.emitted
      ? fromTypeScript(job, source)
      : fromJavaScript(job, source);
  } catch (error) {
    if (error instanceof SyntaxFault)
      return { problem: problem('syntax-error', error.message, { file: path, line: error.line }) };
    if (error instanceof SinterError)
      return { problem: problem(error.code as ErrorCode, error.message, { file: path }) };
    if (!(error instanceof Error) || !('syscall' in error)) throw error;
    const { code } = error as NodeJS.ErrnoException;
    return {
      problem:
        code === 'ENOENT'
          ? problem('no-build', 'The file does not exist.\nBuild the package that it belongs to.', {
              file: path,
            })
          : problem('unreadable-file', `The file cannot be read (${code}).\nLet this process read it.`, {
              file: path,
            }),
    };
  }
}

function fromTypeScript(job: CompileJob, source: string): CompiledModule {
  const { path, dialect } = job;
  const { code, mappings, warnings } = toJavaScript(job, source);
  const module = convert({ path, code, sources: [path], mappings, wasTypeScript: true }, dialect, job);
  return { ...module, questions: [...warnings, ...askAboutTypes(path, source, dialect, module)] };
}

function fromJavaScript(job: CompileJob, source: string): CompiledModule {
  const { path, dialect, emitted } = job;
  const comment = COMMENTED_MAP.exec(source.slice(Math.max(0, source.lastIndexOf('sourceMappingURL=') - 4)));
  const code = comment ? source.slice(0, -comment[0].length) : source;
  const map = emitted ? { ...emitted, sources: [path] } : comment && readAdjacentMap(path, comment[1]!);
  const { sources = [path], mappings } = map ?? {};
  return {
    ...convert({ path, code, sources, mappings, wasTypeScript: false }, dialect, job),
    questions: [],
  };
}

function fromJson({ path, dialect }: CompileJob, source: string): CompiledModule {
  let text: string;
  try {
    text = JSON.stringify(JSON.parse(source));
  } catch (error) {
    throw new SyntaxFault((error as Error).message, undefined);
  }
  return fromJavaScript(
    { path, dialect: { ...dialect, format: 'require', isNodeModule: false } },
    `module.exports = JSON.parse(${JSON.stringify(text)});`,
  );
}
