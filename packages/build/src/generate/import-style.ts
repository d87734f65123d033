// Tools disagree on the extension of a relative import, so a generated module writes them as the project does.
import { existsSync } from 'node:fs';
import { readManifest, readTextFile } from '#discovery';
import { LIBRARIES } from '#model';
import { OUTPUT_OR_SCRIPT, outputName, slashedRelative, TYPESCRIPT } from '../code/file-kinds.js';
import type { Project } from '../plan/project.js';

type Style = 'output' | 'source' | 'none';

const RELATIVE_IMPORT = /^\s*(?:(?:import|export)\b[^;'"]*\bfrom|import)\s*['"](\.\.?\/[^'"]*)['"]/gm;

function findStyle({ root, image: { modules, layout } }: Project): Style {
  const own = modules.filter(
    ({ file, wiring, referencedOnly }) =>
      file !== LIBRARIES && !wiring && !referencedOnly && !layout.archiveOf?.(file),
  );
  for (const path of own.map(({ file }) => layout.sourcePath(file)).filter((each) => existsSync(each))) {
    for (const [, specifier] of readTextFile(path).matchAll(RELATIVE_IMPORT)) {
      if (OUTPUT_OR_SCRIPT.test(specifier!)) return 'output';
      if (TYPESCRIPT.test(specifier!)) return 'source';
      if (!/\.(?:json|s?css)$/.test(specifier!)) return 'none';
    }
  }
  // Without an example, only an ES module that is compiled file by file needs an extension.
  return readManifest(root)?.type === 'module' && own.some(({ file }) => layout.emitOf?.(file))
    ? 'output'
    : 'none';
}

/** Gives the specifier by which a module in `directory` imports the file at a path. */
export function specifierWriter(project: Project, directory: string): (path: string) => string {
  const style = findStyle(project);
  return (path) => {
    const specifier = slashedRelative(directory, path).replace(/^(?!\.\.\/)/, './');
    if (style === 'source') return specifier;
    // A module with a format of its own cannot be imported without its extension.
    return style === 'none' ? outputName(specifier).replace(/\.js$/, '') : outputName(specifier);
  };
}
