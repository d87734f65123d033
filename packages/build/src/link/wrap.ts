// Writes a compiled module as the function that the loader calls. Its other half is the modules' classes in `loader`.
import { COMMONJS_VARIABLES, type CompiledModule, type Import } from '../compile/compiled-module.js';
import type { Definition, Target } from '../loader/host.js';
import { CONTEXT } from '../loader/module-context.js';

/** Around an expression, these make a script that gives its value to `require` and to `vm` alike, and hides the variables of CommonJS. */
export const SCRIPT_HEAD =
  '(typeof module === "object" ? module : {}).exports = (function (exports, require, module, __filename, __dirname) { return ';
export const SCRIPT_TAIL = '; })();';

export interface Linking {
  /** Undefined for an import that is to be left out. */
  targetOf(imported: Import): Target | undefined;
  /** Whether the imports of a specifier wait for their first use. */
  defers(specifier: string): boolean;
  /** The id with which to mark a package's export. */
  readonly idOf?: ((specifier: string, name: string) => string | undefined) | undefined;
}

const quote = JSON.stringify;

/** The function has one line before the body, and one after it. Its parentheses have V8 compile it with its script. */
export function wrap(module: CompiledModule, linking: Linking): Pick<Definition, 'kind'> & { code: string } {
  if (module.format === 'commonjs') return { kind: 'commonjs', code: wrapCommonJs(module, linking) };
  return { kind: module.awaits ? 'async' : 'module', code: wrapEsModule(module, linking) };
}

function wrapEsModule(module: CompiledModule, linking: Linking): string {
  const [targets, deferred] = [[], []] as [Target[], Target[]];
  const [bindings, reexports, stars, marks] = [[], [], [], []] as [string[], string[], number[], string[]];
  for (const each of module.imports) {
    const target = linking.targetOf(each);
    if (target === undefined) {
      bindings.push(...each.bindings.map(withoutValue));
      continue;
    }
    if (linking.defers(each.specifier)) {
      const holder = `${CONTEXT}${deferred.push(target)}`;
      bindings.push(`${holder} = ${CONTEXT}.importLater(${quote(each.specifier)}, ${quote(target)})`);
      for (const [local, name] of each.bindings)
        bindings.push(
          `${local} = ${CONTEXT}.bindLater(${holder}, ${quote(name)}${each.maybeTypes?.includes(local) ? ', true' : ''})`,
        );
      marks.push(whenLoaded(holder, marksOf(module, each, linking)));
      continue;
    }
    const from = targets.push(target) - 1;
    for (const [local, name] of each.bindings)
      bindings.push(
        `${local} = ${CONTEXT}.bind(${from}, ${quote(name)}${each.maybeTypes?.includes(local) ? ', true' : ''})`,
      );
    reexports.push(
      ...each.reexports.map(([exported, name]) => `${key(exported)}: [${from}, ${quote(name)}]`),
    );
    if (each.star) stars.push(from);
    marks.push(marksOf(module, each, linking));
  }
  const declaration = [
    targets.length > 0 && `imports: ${quote(targets)}`,
    deferred.length > 0 && `deferred: ${quote(deferred)}`,
    module.locals.length > 0 && `locals: {${localBindings(module).join(', ')}}`,
    reexports.length > 0 && `reexports: {${reexports.join(', ')}}`,
    reexports.length > 0 && module.reexportsTypes && 'reexportsTypes: true',
    stars.length > 0 && `stars: ${quote(stars)}`,
    !module.isNodeModule && 'asCompiled: true',
  ];
  const head = [
    `"use strict";${CONTEXT}.declare({${declaration.filter(Boolean).join(', ')}});`,
    constants(bindings),
    nameDefault(module),
    module.borrowsRequire ? `var require = ${CONTEXT}.require;` : '',
    'yield;',
    ...marks,
  ];
  return `(${module.awaits ? 'async ' : ''}function* (${CONTEXT}) {${head.join('')}\n${module.body}\n})`;
}

/** The imports and exports of a TypeScript source behave as they do in tsc's CommonJS output. */
function wrapCommonJs(module: CompiledModule, linking: Linking): string {
  const { hasModuleSyntax, hasInterop, shadows } = module;
  const exported = localBindings(module);
  let head = '';
  const insertions = requireInsertions(module, linking);
  for (const [index, each] of module.imports.entries()) {
    const target = linking.targetOf(each);
    const holder = `${CONTEXT}${index}`;
    const bindingOf = (name: string): string => {
      if (name === '*') return `${CONTEXT}.namespaceOf(${holder}, ${hasInterop})`;
      return `() => ${name === 'default' ? `${CONTEXT}.defaultOf(${holder}, ${hasInterop})` : `${holder}[${quote(name)}]`}`;
    };
    let code = constants(each.bindings.map(withoutValue));
    if (target !== undefined && linking.defers(each.specifier))
      code = deferredImport(module, each, holder, target, linking);
    else if (target !== undefined) {
      const namespaces = each.reexports.some(([, name]) => name === '*')
        ? [`${holder}_all = ${bindingOf('*')}`]
        : [];
      const bindings = each.bindings.map(([local, name]) => `${local} = ${bindingOf(name)}`);
      code = constants([`${holder} = ${CONTEXT}.load(${quote(target)})`, ...namespaces, ...bindings]);
      code += (each.star ? `${CONTEXT}.exportStar(${holder});` : '') + marksOf(module, each, linking);
      for (const [name, imported] of each.reexports)
        exported.push(`${key(name)}: ${imported === '*' ? `() => ${holder}_all()` : bindingOf(imported)}`);
    }
    if (each.at === undefined) head += code;
    else if (code) insertions.push({ at: each.at, code: `;${code}` });
  }
  let [body, at] = ['', 0];
  for (const each of insertions.sort((a, b) => a.at - b.at))
    [body, at] = [`${body}${module.body.slice(at, each.at)}${each.code}`, each.at];
  const exports = exported.length > 0 || module.imports.some(({ star }) => star);
  const start =
    (hasModuleSyntax ? '"use strict";' : '') +
    (exports ? `${CONTEXT}.exportAll({${exported.join(', ')}});` : '');
  const parameters = COMMONJS_VARIABLES.map((name) => (shadows.includes(name) ? `${CONTEXT}_${name}` : name));
  return `(function (${parameters.join(', ')}, ${CONTEXT}) {${start}${nameDefault(module)}${head}\n${body}${module.body.slice(at)}\n})`;
}

/** The code for the `require` calls of a module: what calls each deferrable one, and the marks of packages' classes. */
function requireInsertions(
  { deferrable, requiredValues }: CompiledModule,
  linking: Linking,
): { at: number; code: string }[] {
  const requires = deferrable?.requires ?? [];
  const calls = requires.map(({ specifier, at, isDestructured }) => ({
    at,
    code: `${CONTEXT}.deferring(${quote(specifier)}, ${linking.defers(specifier)}, ${isDestructured})`,
  }));
  const marks = requiredValues.map(({ value, specifier, name, at }) => {
    const [local = '', ...members] = value.split('.');
    const id = linking.idOf?.(specifier, name);
    const isCalled = requires.some(({ names }) => names.includes(local));
    return {
      at,
      code: isCalled
        ? whenLoaded(local, markOf([`${local}()`, ...members].join('.'), id))
        : markOf(value, id),
    };
  });
  return [...calls, ...marks.flatMap(({ at, code }) => (code ? { at, code: `;${code}` } : []))];
}

/** An `import` of a TypeScript source that is compiled to CommonJS, and waits for its first use. */
function deferredImport(
  module: CompiledModule,
  imported: Import,
  holder: string,
  target: Target,
  linking: Linking,
): string {
  const { hasInterop } = module;
  const bindingOf = (name: string): string => {
    if (name === '*') return `${CONTEXT}.namespaceLater(${holder}, ${hasInterop})`;
    return `() => ${name === 'default' ? `${CONTEXT}.defaultOf(${holder}(), ${hasInterop})` : `${holder}()[${quote(name)}]`}`;
  };
  const load = `${CONTEXT}.defer(${quote(imported.specifier)}, () => ${CONTEXT}.load(${quote(target)}))`;
  const bindings = imported.bindings.map(([local, name]) => `${local} = ${bindingOf(name)}`);
  return (
    constants([`${holder} = ${load}`, ...bindings]) + whenLoaded(holder, marksOf(module, imported, linking))
  );
}

function whenLoaded(deferred: string, code: string): string {
  return code && `${deferred}.whenLoaded(() => {${code}});`;
}

/** Written plainly, the key `__proto__` would set the object's prototype. */
function key(name: string): string {
  return name === '__proto__' ? `[${quote(name)}]` : quote(name);
}

function localBindings({ locals }: CompiledModule): string[] {
  return locals.map(([exported, local]) => `${key(exported)}: () => ${local}`);
}

function withoutValue([local]: Import['bindings'][number]): string {
  return `${local} = () => {}`;
}

function constants(declarators: readonly string[]): string {
  return declarators.length > 0 ? `const ${declarators.join(', ')};` : '';
}

function nameDefault({ hasNamelessFunction, locals }: CompiledModule): string {
  return hasNamelessFunction
    ? `${CONTEXT}.nameDefault(${locals.find(([name]) => name === 'default')![1]});`
    : '';
}

/** Ties the classes that the module takes from this import to their scanned identities. */
function marksOf(
  { packageValues }: CompiledModule,
  { specifier, bindings }: Import,
  { idOf }: Linking,
): string {
  return packageValues
    .map(({ value, specifier: from, name }) => {
      const [local, ...members] = value.split('.');
      const isFromHere = from === specifier && bindings.some(([each]) => each === local);
      return isFromHere ? markOf([`${local}()`, ...members].join('.'), idOf?.(from, name)) : '';
    })
    .join('');
}

function markOf(value: string, id: string | undefined): string {
  return id === undefined ? '' : `${CONTEXT}.mark(${value.replaceAll('.', '?.')}, ${quote(id)});`;
}
