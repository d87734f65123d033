import type { Node, Program } from 'oxc-parser';
import type { CompileJob } from '../compile.js';
import { SELF, type CompiledModule, type SourceMapping } from '../compiled-module.js';
import { METADATA_HELPER } from '../helpers/helper-paths.js';
import { packageValues } from '../marks/bindings.js';
import { placeMarks } from '../marks/place-marks.js';
import { parseCode } from '../parse.js';
import { faultAmong } from '../syntax-fault.js';
import { readBody } from './body.js';
import { Edits } from './edits.js';
import { DEFAULT, removeModuleSyntax } from './module-syntax.js';
import { declaredBy, namesIn } from './scopes.js';

const OF_COMMONJS = ['require', 'module', '__dirname', '__filename'];

/** Turns JavaScript into the body of a function. Imports become plain variables, so the code that uses them stays as it is. */
export function convert(
  { dialect, declared = [] }: CompileJob,
  code: string,
  map: SourceMapping,
  wasTypeScript: boolean,
): CompiledModule {
  const program = parse(code, dialect.format === 'require' && !wasTypeScript);
  const edits = new Edits(code);
  if (program.hashbang) edits.replace(0, program.hashbang.end);
  const { imports, exports } = removeModuleSyntax(program, code, edits);
  const metadata = imports.find(({ specifier }) => specifier === METADATA_HELPER)?.bindings[0]?.[0];
  const { used, usesMeta, ...facts } = readBody(program, code, edits, exports, metadata);
  const hoisted = reportExports(program, exports, edits);
  for (const { place, access, id, name } of placeMarks(program, declared)) {
    const at = place?.at ?? program.body.find(({ type }) => type === 'ExportDefaultDeclaration')?.end;
    const literals = JSON.stringify(name === undefined ? [id] : [id, name]).slice(1, -1);
    if (at !== undefined)
      edits.insert(
        Math.min(at, program.body.at(-1)!.end),
        `;${SELF}.mark(${place?.holder ?? DEFAULT}${access}, ${literals});`,
      );
  }
  const body = edits.apply();

  const hasModuleSyntax = program.body.some(({ type }) => /^(?:Import|Export)/.test(type));
  const topLevel = new Set([
    ...imports.flatMap(({ bindings }) => bindings.map(([local]) => local)),
    ...program.body.flatMap((each) => declaredBy(unexported(each))),
  ]);
  const borrowed = OF_COMMONJS.filter((name) => used.has(name) && !topLevel.has(name));
  // Bundlers and tsx let a module that Node would not take for one use the variables of CommonJS.
  const isModule =
    (dialect.isNodeModule && dialect.format === 'import') ||
    facts.awaits ||
    usesMeta ||
    (wasTypeScript ? dialect.format === 'import' && borrowed.length === 0 : hasModuleSyntax);
  for (const each of imports) {
    if (isModule) delete each.at;
    const names = [...each.bindings, ...each.reexports];
    if (
      wasTypeScript &&
      !dialect.keepsImports &&
      names.length > 0 &&
      each.bindings.every(([local]) => !used.has(local))
    )
      each.mayBeType = true;
  }
  return {
    ...facts,
    format: isModule ? 'module' : 'commonjs',
    body,
    imports,
    hasModuleSyntax,
    exported: [
      ...[...exports.values()].flat(),
      ...imports.flatMap(({ reexports }) => reexports.map(([name]) => name)),
    ],
    hoisted,
    isNodeModule: isModule && dialect.isNodeModule,
    borrowsRequire: isModule && wasTypeScript && borrowed.includes('require'),
    locatesItself: usesMeta || used.has('__dirname') || used.has('__filename'),
    packageValues: packageValues(program),
    map,
  };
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

function unexported(statement: Node): Node | null {
  return statement.type === 'ExportNamedDeclaration' || statement.type === 'ExportDefaultDeclaration'
    ? statement.declaration
    : statement;
}

/** Has each statement of the module report the exports that it gives a value. Returns those that are hoisted instead. */
function reportExports(
  { body }: Program,
  exports: ReadonlyMap<string, readonly string[]>,
  edits: Edits,
): [string, string][] {
  const hoisted: [string, string][] = [];
  const unseen = new Set(exports.keys());
  const report = (locals: Iterable<string>, at: number): void => {
    for (const local of locals) {
      unseen.delete(local);
      for (const name of exports.get(local) ?? [])
        edits.insert(at, `;${SELF}.set(${JSON.stringify(name)}, ${local});`);
    }
  };
  for (const statement of exports.size > 0 ? body : []) {
    const node = unexported(statement);
    const declared = declaredBy(node);
    if (node?.type === 'FunctionDeclaration' && declared[0] !== undefined) {
      unseen.delete(declared[0]);
      for (const name of exports.get(declared[0]) ?? []) hoisted.push([name, declared[0]]);
    } else if (node?.type === 'ExpressionStatement' && node.expression.type === 'AssignmentExpression') {
      report(namesIn(node.expression.left), statement.end);
    } else {
      report(
        statement.type === 'ExportDefaultDeclaration' && declared.length === 0 ? [DEFAULT] : declared,
        statement.end,
      );
    }
  }
  // A `var` may be declared inside a block.
  report(unseen, body.at(-1)?.end ?? 0);
  return hoisted;
}
