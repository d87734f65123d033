// Writes the scanned identities into a module: in a bundle, neither names nor call stacks tell them.
import MagicString from 'magic-string';
import type { Program } from 'oxc-parser';
import type { SourceModule, TypeId } from '#model';
import { parseCode } from '../code/parse.js';
import { packageValues } from './bindings.js';
import { declaredIn, placeMarks } from './place-marks.js';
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
  const text = new MagicString(code);
  const isModule = record.hasModuleSyntax || (!compiled && /\.m?tsx?$/.test(path));
  const start = program.body.find((node) => !('directive' in node && node.directive))?.start ?? code.length;
  if (module) markDeclarations(text, program, module);
  for (const { value, specifier, name, requiredUntil } of mentions ? packageValues(program) : []) {
    const id = mentions!(specifier, name);
    if (id !== undefined) text.appendLeft(requiredUntil ?? start, call(value.replaceAll('.', '?.'), id));
  }
  const from = JSON.stringify(marks);
  if (text.hasChanged()) {
    text.prependLeft(
      start,
      isModule ? `;import { mark as ${MARK} } from ${from};` : `;const { mark: ${MARK} } = require(${from});`,
    );
  }
  if (wiring !== undefined) {
    const slot = JSON.stringify(wiring);
    text.prependLeft(
      start,
      isModule
        ? `;import { embedWiring as ${EMBED} } from "sinter-di";import { wiring as ${WIRING} } from ${slot};${EMBED}(${WIRING});`
        : `;require("sinter-di").embedWiring(require(${slot}).wiring);`,
    );
  }
  for (const { node, isImport } of redirect ? specifiersIn(program) : []) {
    const target = redirect!(node.value, isImport);
    if (target !== undefined) text.update(node.start, node.end, JSON.stringify(target));
  }
  for (const specifier of imports.map((each) => JSON.stringify(each)))
    text.append(isModule ? `\nimport ${specifier};` : `\nrequire(${specifier});`);
  if (!text.hasChanged()) return undefined;
  return {
    code: text.toString(),
    map: text.generateMap({ source: path, includeContent: true, hires: 'boundary' }).toString(),
  };
}

function call(value: string, ...literals: (string | undefined)[]): string {
  const rest = literals.filter((each) => each !== undefined).map((each) => JSON.stringify(each));
  return `;${MARK}(${[value, ...rest].join(', ')});`;
}

function markDeclarations(text: MagicString, program: Program, module: SourceModule): void {
  for (const { place, access, id, name } of placeMarks(program, declaredIn(module))) {
    const at = place?.at ?? nameDefault(text, program);
    if (at === undefined) continue;
    // The last line may be a comment.
    text.appendLeft(
      at,
      (at === program.end ? '\n' : '') + call((place?.holder ?? DEFAULT) + access, id, name),
    );
  }
}

/** Gives a name to a default export that has none, and returns the offset after it. */
function nameDefault(text: MagicString, { body }: Program): number | undefined {
  const statement = body.find((node) => node.type === 'ExportDefaultDeclaration');
  if (!statement) return undefined;
  const { declaration, end } = statement;
  if (text.slice(statement.start, end).includes(DEFAULT)) return end;
  if (declaration.type === 'ClassDeclaration') {
    const keyword = /\/\/.*|\/\*[^]*?\*\/|\b(class)\b/g;
    keyword.lastIndex = declaration.decorators.at(-1)?.end ?? declaration.start;
    let found = keyword.exec(text.original);
    while (found && !found[1]) found = keyword.exec(text.original);
    text.appendLeft(keyword.lastIndex, ` ${DEFAULT} `);
  } else {
    text.appendLeft(declaration.start, ` ${DEFAULT} = `).appendLeft(end, `;var ${DEFAULT};`);
  }
  return end;
}
