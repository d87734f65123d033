// Writes the scanned identities into a module: in a bundle, neither names nor call stacks tell them.
import type { Program } from 'oxc-parser';
import type { SourceModule, TypeId } from '#model';
import { Edits } from '../code/edits.js';
import { TYPESCRIPT } from '../code/file-kinds.js';
import { parseCode } from '../code/parse.js';
import { packageValues } from './bindings.js';
import { declaredIn, placeMarks, type Mark } from './place-marks.js';
import { specifiersIn } from './specifiers.js';
import { MARKS } from '../code/own-files.js';

const MARK = '__sinter_mark';
const EMBED = '__sinter_embed';
const WIRING = '__sinter_wiring';
const DEFAULT = '__sinter_default';

export interface Transformed {
  readonly code: string;
  readonly map: string;
}

export interface Additions {
  readonly module?: SourceModule | undefined;
  /** The id of a package's export, if the model mentions it. */
  readonly mentions?: (specifier: string, name: string) => TypeId | undefined;
  /** The code has been through a compiler, and may be CommonJS whatever the path says. */
  readonly compiled?: boolean;
  /** The module that exports `mark`. */
  readonly marks?: string;
  /** Modules to evaluate after the module's own imports. */
  readonly imports?: readonly string[];
  /** The module whose exports are to be passed to `embedWiring` before the module's own code runs. */
  readonly wiring?: string | undefined;
  /** What to import in the place of a specifier, if anything. */
  readonly redirect?: (specifier: string, isImport: boolean) => string | undefined;
}

/** Undefined if there is nothing to add, or if the code has a syntax error, which is the bundler's to report. */
export function writeMarks(
  code: string,
  path: string,
  { module, mentions, marks = MARKS, imports = [], wiring, redirect, compiled }: Additions,
): Transformed | undefined {
  const {
    program,
    errors,
    module: record,
  } = parseCode(path, code, path.endsWith('.js') ? { lang: 'jsx' } : {});
  if (errors.length > 0) return undefined;
  const edits = new Edits(code);
  const isModule = record.hasModuleSyntax || (!compiled && TYPESCRIPT.test(path) && !path.endsWith('.cts'));
  const start = program.body.find((node) => !('directive' in node && node.directive))?.start ?? code.length;
  if (wiring !== undefined) {
    const slot = JSON.stringify(wiring);
    edits.insert(
      start,
      isModule
        ? `;import { embedWiring as ${EMBED} } from "sinter-di";import { wiring as ${WIRING} } from ${slot};${EMBED}(${WIRING});`
        : `;require("sinter-di").embedWiring(require(${slot}).wiring);`,
    );
  }
  const declared = module ? placeMarks(program, declaredIn(module)) : [];
  const ofPackages = (mentions ? packageValues(program) : []).flatMap((each) => {
    const id = mentions!(each.specifier, each.name);
    return id === undefined ? [] : { ...each, id };
  });
  const from = JSON.stringify(marks);
  if (declared.length + ofPackages.length > 0)
    edits.insert(
      start,
      isModule ? `;import { mark as ${MARK} } from ${from};` : `;const { mark: ${MARK} } = require(${from});`,
    );
  for (const { value, id, requiredUntil } of ofPackages)
    edits.insert(requiredUntil ?? start, call(value.replaceAll('.', '?.'), id));
  markDeclarations(edits, code, program, declared);
  for (const { node, isImport } of redirect ? specifiersIn(program) : []) {
    const target = redirect!(node.value, isImport);
    if (target !== undefined) edits.replace(node.start, node.end, JSON.stringify(target));
  }
  for (const specifier of imports.map((each) => JSON.stringify(each)))
    edits.insert(code.length, isModule ? `\nimport ${specifier};` : `\nrequire(${specifier});`);
  return edits.isEmpty ? undefined : { code: edits.apply(), map: edits.sourceMap(path) };
}

function call(value: string, ...literals: (string | undefined)[]): string {
  const rest = literals.filter((each) => each !== undefined).map((each) => JSON.stringify(each));
  return `;${MARK}(${[value, ...rest].join(', ')});`;
}

function markDeclarations(edits: Edits, code: string, program: Program, marks: readonly Mark[]): void {
  const afterDefault = marks.some(({ place }) => !place) ? nameDefault(edits, code, program) : undefined;
  for (const { place, access, id, name } of marks) {
    const at = place?.at ?? afterDefault;
    // The last line may be a comment.
    if (at !== undefined)
      edits.insert(
        at,
        (at === program.end ? '\n' : '') + call((place?.holder ?? DEFAULT) + access, id, name),
      );
  }
}

/** Gives a name to a default export that has none, and returns the offset after it. */
function nameDefault(edits: Edits, code: string, { body }: Program): number | undefined {
  const statement = body.find((node) => node.type === 'ExportDefaultDeclaration');
  if (!statement) return undefined;
  const { declaration, end } = statement;
  if (code.slice(statement.start, end).includes(DEFAULT)) return end;
  if (declaration.type === 'ClassDeclaration') {
    const keyword = /\/\/.*|\/\*[^]*?\*\/|\b(class)\b/g;
    keyword.lastIndex = declaration.decorators.at(-1)?.end ?? declaration.start;
    let found = keyword.exec(code);
    while (found && !found[1]) found = keyword.exec(code);
    edits.insert(keyword.lastIndex, ` ${DEFAULT} `);
  } else {
    edits.insert(declaration.start, ` ${DEFAULT} = `);
    edits.insert(end, `;var ${DEFAULT};`);
  }
  return end;
}
