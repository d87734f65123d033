import { isBuiltin } from 'node:module';
import type * as Lexer from 'cjs-module-lexer';
import { CODE } from '../code/file-kinds.js';
import type { CompiledModule } from '../compile/compiled-module.js';
import type { Modules } from './modules.js';

/** The names that an ES module can import from a file. For CommonJS, those are the ones that Node finds in its text. */
export function exportNamesOf(modules: Modules, path: string, seen = new Set<string>()): string[] {
  if (isBuiltin(path)) return Object.keys(process.getBuiltinModule(path)!);
  if (!CODE.test(path) || seen.size === seen.add(path).size) return [];
  const module = modules.compiled(path);
  if ('problem' in module) return [];
  const format = module.format === 'module' ? 'import' : 'require';
  const passedOn = (specifier: string): string[] => {
    const target = isBuiltin(specifier) ? specifier : modules.find(path, specifier, format);
    // Node searches only CommonJS for the names that CommonJS passes on.
    const isSearched = (file: string): boolean =>
      format === 'import' ||
      (CODE.test(file) && (modules.compiled(file) as CompiledModule).format === 'commonjs');
    return target === undefined || !isSearched(target)
      ? []
      : exportNamesOf(modules, target, seen).filter((name) => name !== 'default');
  };
  const imports = module.imports.filter((each) => !modules.isElided(path, module, each));
  const names = [
    ...[...module.locals, ...imports.flatMap(({ reexports }) => reexports)].map(([name]) => name),
    ...imports.flatMap(({ star, specifier }) => (star ? passedOn(specifier) : [])),
  ];
  if (format === 'require') {
    const { exports, reexports } = lex(module.body);
    names.push(...(names.length > 0 ? ['__esModule'] : []), ...exports, ...reexports.flatMap(passedOn));
  }
  return [...new Set(names)];
}

function lex(code: string): Lexer.Exports {
  try {
    return (require('cjs-module-lexer') as typeof Lexer).parse(code);
  } catch {
    // Node too finds no names in a text that its lexer cannot read.
    return { exports: [], reexports: [] };
  }
}
