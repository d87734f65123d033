import type { Program } from 'oxc-parser';
import type { Dialect } from '#discovery';
import { Edits } from '../code/edits.js';
import { NEEDS_COMPILING } from '../code/file-kinds.js';
import { parseCode } from '../code/parse.js';
import { mappingOf } from '../code/source-mapping.js';
import { faultAmong, lineFinder } from '../code/syntax-fault.js';
import { CONTEXT } from '../loader/module-context.js';
import { packageValues } from '../marks/bindings.js';
import { placeMarks, type MarkableDeclaration } from '../marks/place-marks.js';
import { findRunTimeUses } from '../reach/run-time-uses.js';
import { readBody, readImportsLive, redirectToLoader } from './body.js';
import { COMMONJS_VARIABLES, type CompiledModule, type RequiredValue } from './compiled-module.js';
import type { CompileJob } from './compiler.js';
import { findDeferrable } from './deferrable.js';
import { DEFAULT, loosenExportedVariables, removeModuleSyntax } from './module-syntax.js';

/** JavaScript, with where it has come from. */
export interface JavaScript {
  readonly path: string;
  readonly code: string;
  readonly sources: readonly string[];
  /** Undefined if each line stands for itself. */
  readonly mappings: string | undefined;
  /** Its types have been removed, but its imports and exports are still as they were written. */
  readonly wasTypeScript: boolean;
}

/** Turns JavaScript into the body of a function. */
export function convert(
  { path, code, sources, mappings, wasTypeScript }: JavaScript,
  dialect: Dialect,
  { declared, defers }: Pick<CompileJob, 'declared' | 'defers'>,
): Omit<CompiledModule, 'questions'> {
  const program = parse(code, dialect.format === 'require' && !wasTypeScript);
  const body = readBody(program);
  const { scopes, awaits } = body;
  const hasModuleSyntax = program.body.some(({ type }) => /^(?:Import|Export)/.test(type));
  const borrowed = wasTypeScript
    ? scopes.references.filter(
        (each) => COMMONJS_VARIABLES.includes(each.name) && !scopes.declarationOf(each),
      )
    : [];
  // Bundlers and tsx let a module that Node would not take for one use the variables of CommonJS.
  const isModule =
    (dialect.isNodeModule && dialect.format === 'import') ||
    awaits ||
    body.metas.length > 0 ||
    (wasTypeScript ? dialect.format === 'import' && borrowed.length === 0 : hasModuleSyntax);
  const isCompiledForBundler = wasTypeScript && dialect.format === 'import' && !dialect.isNodeModule;
  const importsByRequire = wasTypeScript && dialect.importsByRequire && !isModule;

  const edits = new Edits(code);
  const lineAt = lineFinder(code);
  if (program.hashbang) edits.replace(0, program.hashbang.end);
  const used = readImportsLive(program, body, edits);
  const deferrable = defers ? findDeferrable({ program, body, isModule }, edits, lineAt) : undefined;
  const { paths, ...uses } = findRunTimeUses({ path, program, body, code, lineAt, importsByRequire });
  for (const { start, end } of paths) {
    edits.insert(start, `${CONTEXT}.file(`);
    edits.insert(end, ')');
  }
  redirectToLoader(
    body,
    code,
    edits,
    importsByRequire ? 'importByRequire' : isCompiledForBundler ? 'importAsBundled' : 'import',
  );
  if (!isModule) loosenExportedVariables(program, edits);
  const syntax = removeModuleSyntax(program, code, edits, lineAt);
  writeMarks(program, declared ?? [], edits);
  const values = declared ? packageValues(program) : [];
  const requiredValues: RequiredValue[] = [];
  for (const { requiredUntil, ...value } of values)
    if (requiredUntil !== undefined)
      edits.replace(requiredUntil, requiredUntil, '', (at) => requiredValues.push({ ...value, at }));
  const converted = edits.apply();

  const dropsTypes = wasTypeScript && !dialect.keepsImports;
  for (const each of syntax.imports) {
    if (isModule) delete each.at;
    if (dropsTypes)
      each.maybeTypes = each.bindings.map(([local]) => local).filter((local) => !used.has(local));
  }
  return {
    ...uses,
    ...syntax,
    format: isModule ? 'module' : 'commonjs',
    body: converted,
    hasModuleSyntax,
    reexportsTypes: dropsTypes,
    awaits,
    isNodeModule: isModule && (dialect.isNodeModule || !NEEDS_COMPILING.test(path)),
    hasInterop: dialect.hasInterop,
    borrowsRequire: isModule && borrowed.some(({ name }) => name === 'require'),
    shadows: hasModuleSyntax
      ? scopes.namesOf(program).filter((name) => COMMONJS_VARIABLES.includes(name))
      : [],
    packageValues: values.filter(({ requiredUntil }) => requiredUntil === undefined),
    requiredValues,
    deferrable,
    map: mappingOf(sources, mappings && edits.shift(mappings), code),
  };
}

function writeMarks(program: Program, declared: readonly MarkableDeclaration[], edits: Edits): void {
  for (const { place, access, id, name } of placeMarks(program, declared)) {
    const at = place?.at ?? program.body.find(({ type }) => type === 'ExportDefaultDeclaration')?.end;
    const literals = JSON.stringify(name === undefined ? [id] : [id, name]).slice(1, -1);
    if (at !== undefined)
      edits.insert(
        Math.min(at, program.body.at(-1)!.end),
        `;${CONTEXT}.mark(${place?.holder ?? DEFAULT}${access}, ${literals});`,
      );
  }
}

/** As Node does, it takes a file that is no valid CommonJS for an ES module. */
function parse(code: string, prefersCommonJs: boolean): Program {
  const as = (sourceType: 'commonjs' | 'module'): ReturnType<typeof parseCode> =>
    parseCode('module.js', code, { sourceType });
  const first = as(prefersCommonJs ? 'commonjs' : 'module');
  const fault = faultAmong(first.errors, code);
  if (!fault) return first.program;
  const second = as(prefersCommonJs ? 'module' : 'commonjs');
  if (faultAmong(second.errors, code)) throw fault;
  return second.program;
}
