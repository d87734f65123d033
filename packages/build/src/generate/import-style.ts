// Tools disagree on the extension of a relative import, so a generated module writes them as the project does.
import { existsSync } from 'node:fs';
import { relative } from 'node:path';
import { readManifest, readTextFile } from '#discovery';
import { LIBRARIES } from '#model';
import type { Project } from '../plan/project.js';

type Style = 'output' | 'source' | 'none';

const RELATIVE_IMPORT = /^\s*(?:(?:import|export)\b[^;'"]*\bfrom|import)\s*['"](\.\.?\/[^'"]*)['"]/gm;

function findStyle({ root, discovery: { modules, layout } }: Project): Style {
  const own = modules.filter(
    ({ file, wiring, referencedOnly }) =>
      file !== LIBRARIES && !wiring && !referencedOnly && !layout.archiveOf?.(file),
  );
  for (const path of own.map(({ file }) => layout.sourcePath(file)).filter((each) => existsSync(each))) {
    for (const [, specifier] of readTextFile(path).matchAll(RELATIVE_IMPORT)) {
      if (/\.[cm]?jsx?$/.test(specifier!)) return 'output';
      if (/\.[cm]?tsx?$/.test(specifier!)) return 'source';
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
    const specifier = relative(directory, path)
      .replaceAll('\\', '/')
      .replace(/^(?!\.\.\/)/, './');
    if (style === 'source') return specifier;
    return specifier.replace(/\.([cm]?)tsx?$/, (_, format: string) =>
      style === 'none' && !format ? '' : `.${format}js`,
    );
  };
}
