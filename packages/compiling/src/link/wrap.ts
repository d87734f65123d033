// Writes a compiled module as the function that the loader calls. `building/src/run/module-instance.ts` is its other half.
import { SELF, type CompiledModule, type Import } from '../compiled-module.js';

/** What the loader's host knows a module by. */
export type Target = number | string;

/** Around an expression, these make a script that gives its value to `require` and to `vm` alike, and hides the variables of CommonJS. */
export const SCRIPT_HEAD =
  '(typeof module === "object" ? module : {}).exports = (function (exports, require, module, __filename, __dirname) { return ';
export const SCRIPT_TAIL = '; })();';

export interface Linking {
  /** Undefined for an import that is to be left out. */
  targetOf(imported: Import): Target | undefined;
  /** Its imports may change or be late, as in a cycle or behind an `await`, or its exports may. The plain form is faster. */
  readonly follows: boolean;
  /** The id with which to mark a package's export. */
  readonly idOf?: (specifier: string, name: string) => string | undefined;
}

const quote = JSON.stringify;

/** The function has one line before the body, and one after it. Its parentheses have V8 compile it with its script. */
export function wrap(
  module: CompiledModule,
  linking: Linking,
): { kind: 'module' | 'following' | 'commonjs'; code: string } {
  const { format, imports, hoisted, awaits, hasModuleSyntax, borrowsRequire } = module;
  const isModule = format === 'module';
  const follows = linking.follows || awaits;
  const targets = new Map(imports.map((each) => [each, linking.targetOf(each)]));
  const dropped = imports.flatMap((each) =>
    targets.get(each) === undefined ? each.reexports.map(([name]) => name) : [],
  );
  const exported = module.exported.filter((name) => !dropped.includes(name));
  const head = [
    isModule || hasModuleSyntax ? '"use strict";' : '',
    borrowsRequire ? `var require = ${SELF}.require;` : '',
    hasModuleSyntax && (isModule ? follows : exported.length > 0 || imports.some(({ star }) => star))
      ? `${SELF}.declare(${quote(exported)});`
      : '',
    ...hoisted.map(([name, local]) => `${SELF}.set(${quote(name)}, ${local});`),
  ];
  let [body, at] = ['', 0];
  for (const each of imports) {
    const code = importCode(module, each, targets.get(each), { ...linking, follows });
    if (each.at === undefined) head.push(code);
    else [body, at] = [body + module.body.slice(at, each.at) + `;${code}`, each.at];
  }
  body += module.body.slice(at);
  const kind = !isModule ? 'commonjs' : follows ? 'following' : 'module';
  const start = {
    module: `function (${SELF}) {`,
    following: `${awaits ? 'async function' : 'function*'} (${SELF}) {`,
    commonjs: `function (exports, require, module, __filename, __dirname, ${SELF}) {`,
  }[kind];
  // Only a module that has to wait may begin later than its turn.
  if (kind === 'following')
    head.push(`if (${SELF}.startImports()) ${awaits ? 'await' : 'yield'} ${SELF}.ready;`);
  return { kind, code: `(${start}${head.join('')}\n${body}\n})` };
}

function importCode(
  { isNodeModule, packageValues }: CompiledModule,
  imported: Import,
  found: Target | undefined,
  { follows, idOf }: Linking,
): string {
  const { bindings, reexports, star, specifier } = imported;
  const locals = bindings.map(([local]) => local).join(', ');
  if (found === undefined) return locals && `var ${locals};`;

  const target = quote(found);
  const read = (name: string): string =>
    name === '*' || name === 'default'
      ? `${SELF}.${name === '*' ? 'namespace' : 'default'}(${target}${isNodeModule ? ', true' : ''})`
      : `${SELF}.load(${target})[${quote(name)}]`;
  const statements = [
    ...bindings.map(([local, name]) => `${follows ? '' : 'const '}${local} = ${read(name)};`),
    ...reexports.map(([exported, name]) => `${SELF}.set(${quote(exported)}, ${read(name)});`),
    ...(star ? [`${SELF}.star(${target});`] : []),
    ...packageValues.flatMap(({ value, specifier: from, name }) => {
      const id =
        from === specifier && bindings.some(([local]) => local === value.split('.')[0])
          ? idOf?.(from, name)
          : undefined;
      return id === undefined ? [] : `${SELF}.mark(${value.replace('.', '?.')}, ${quote(id)});`;
    }),
  ].join('');
  if (!follows) return statements || `${SELF}.load(${target});`;
  return `${locals && `var ${locals};`}${SELF}.follow(${target}, () => {${statements}});`;
}
