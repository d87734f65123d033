import { readFile } from 'node:fs/promises';
import { isBuiltin } from 'node:module';
import { extname, isAbsolute } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import type { OnResolveResult, Plugin } from 'esbuild';
import { CODE, JAVASCRIPT } from '../code/file-kinds.js';
import { loadEsbuild } from '../code/esbuild-library.js';
import { MARKS } from '../code/own-files.js';
import { codePath, type Project } from './project.js';
import { writeMarks } from '../marks/write-marks.js';

/** Imports a project's file in the build's own process, where extensions run before anything is compiled. */
export async function importAtBuildTime(project: Project, url: string): Promise<unknown> {
  const { layout } = project.image;
  const place = layout.locate(fileURLToPath(url));
  const entry = place ? codePath(project, place.file, 'source') : fileURLToPath(url);
  const { build } = await loadEsbuild(`to run the extension in ${place?.file ?? entry}`);
  const { outputFiles } = await build({
    entryPoints: [entry],
    absWorkingDir: project.root,
    bundle: true,
    write: false,
    format: 'esm',
    platform: 'node',
    target: `node${process.versions.node}`,
    conditions: [],
    define: { 'import.meta.url': JSON.stringify(url) },
    logLevel: 'silent',
    plugins: [projectOnly(project)],
  });
  return import(`data:text/javascript;base64,${Buffer.from(outputFiles[0]!.contents).toString('base64')}`);
}

/** Leaves packages to Node, so that the extension and the plugin share one Sinter. */
function projectOnly(project: Project): Plugin {
  const { layout } = project.image;
  return {
    name: 'sinter:extension',
    setup(build) {
      build.onResolve({ filter: /^[^.]/ }, async ({ path, kind, resolveDir, importer, pluginData }) => {
        const external = (file: string): OnResolveResult => ({
          path: kind === 'require-call' ? file : pathToFileURL(file).href,
          external: true,
        });
        if (path === MARKS) return external(path);
        if (pluginData === project || isAbsolute(path) || isBuiltin(path)) return undefined;
        const found = await build.resolve(path, { kind, resolveDir, importer, pluginData: project });
        const isPackage =
          /^sinter-di(?:\/|$)/.test(path) || (JAVASCRIPT.test(found.path) && !layout.locate(found.path));
        return found.errors.length === 0 && isPackage ? external(found.path) : undefined;
      });
      build.initialOptions.banner = {
        js: `const require = process.getBuiltinModule('node:module').createRequire(${JSON.stringify(`${project.root}/`)});`,
      };
      build.onLoad({ filter: CODE }, async ({ path }) => {
        const module = project.moduleAt(path);
        const marked = module && writeMarks(await readFile(path, 'utf8'), path, { module });
        return marked && { contents: marked.code, loader: extname(path).replace(/^\.[cm]?/, '') as 'ts' };
      });
    },
  };
}
