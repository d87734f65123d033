// The entry points of a built directory, which start its loader.
import { dirname, posix } from 'node:path';
import { LOADER, OWN_DIRECTORY } from '../run/manifest.js';
import { isBuiltIn, type BuiltModule } from './module-graph.js';

const quote = JSON.stringify;

/** The names that a host can import, as Lambda does a handler. */
function exportsOf(entry: BuiltModule, seen = new Set<BuiltModule>()): string[] {
  if (seen.size === seen.add(entry).size) return [];
  const starred = entry.module.imports
    .flatMap((each) => (each.star && entry.links.get(each)) || [])
    .filter(isBuiltIn);
  return [
    ...new Set([
      ...entry.module.exported,
      ...starred.flatMap((each) => exportsOf(each, seen)).filter((name) => name !== 'default'),
    ]),
  ];
}

/** Node starts CommonJS sooner, but only an ES module can have its importer wait. */
export function needsEsModule(entry: BuiltModule): boolean {
  return entry.module.format === 'module' && exportsOf(entry).length > 0;
}

/** `file` is its path in the built directory, and `target` the number of the entry's module. */
export function launcherOf(entry: BuiltModule, file: string, target: number, asEsModule: boolean): string {
  const up = posix.relative(dirname(`/${file}`), '/') || '.';
  const loader = quote(`${up}/${OWN_DIRECTORY}/${LOADER}`);
  const names = exportsOf(entry);
  const lines = asEsModule
    ? [
        "import { realpathSync } from 'node:fs';",
        "import { join } from 'node:path';",
        `import loader from ${loader};`,
        'const isMain = (() => { try { return realpathSync(process.argv[1]) === import.meta.filename; } catch { return false; } })();',
        `const all = ${entry.waits ? 'await ' : ''}loader.run(join(import.meta.dirname, ${quote(up)}), ${target}, isMain);`,
        ...names.map(
          (name, index) => `const e${index} = all[${quote(name)}];\nexport { e${index} as ${quote(name)} };`,
        ),
      ]
    : [
        `const all = require(${loader}).run(require("node:path").join(__dirname, ${quote(up)}), ${target}, require.main === module);`,
        ...(entry.module.format === 'commonjs' ? ['module.exports = all;'] : []),
        // Node looks for such assignments to tell what an ES module can import.
        ...names.map((name) => `0 && (exports[${quote(name)}] = 0);`),
      ];
  return `#!/usr/bin/env node\n// Written by "sinter build".\n${lines.join('\n')}\n`;
}
