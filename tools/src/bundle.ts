// Builds the JavaScript of the package in the current directory from the entry points given.
// Node spends about a millisecond on each module, so a package ships as few files as it can.
import { createHash } from 'node:crypto';
import { readdirSync, readFileSync, renameSync, rmSync, statSync } from 'node:fs';
import { basename, join, resolve } from 'node:path';
import { parseArgs } from 'node:util';
import { build, type BuildOptions, type Plugin } from 'esbuild';

const { values, positionals } = parseArgs({
  allowPositionals: true,
  // For a package whose files share no state: each entry point, and each part that is imported on demand,
  // is one file with all that it needs. Otherwise what they have in common is split into chunks.
  options: { 'self-contained': { type: 'boolean', default: false } },
});
const OWN_PACKAGE = /^#[a-z]+$/;
/** Each package gets its own copy of what it uses of these. */
const STATELESS = ['#model', '#resolution'];
const written = new Set<string>();
const parts = new Map<string, Promise<string[]>>();

/** Changes with the source of this package, and of those that it imports. Caches are tied to it. */
function identifyBuild(): string {
  const { imports = {} } = JSON.parse(readFileSync('package.json', 'utf8')) as { imports?: object };
  const packages = Object.keys(imports).filter((name) => OWN_PACKAGE.test(name));
  const hash = createHash('sha1');
  for (const source of ['src', ...packages.map((name) => `../${name.slice(1)}/src`)]) {
    const paths = readdirSync(source, { recursive: true, encoding: 'utf8' }).map((path) =>
      join(source, path),
    );
    for (const path of paths.sort()) if (statSync(path).isFile()) hash.update(readFileSync(path));
  }
  return hash.digest('hex').slice(0, 12);
}

const define = { SINTER_BUILD: JSON.stringify(identifyBuild()) };

const sinter: Plugin = {
  name: 'sinter',
  setup(builder) {
    builder.onResolve({ filter: OWN_PACKAGE }, ({ path }) =>
      STATELESS.includes(path)
        ? { path: resolve(`../${path.slice(1)}/src/index.ts`), sideEffects: false }
        : // The imports map is for types. A path spares Node from resolving it at each start.
          { path: `../../${path.slice(1)}/dist/index.js`, external: true },
    );
    builder.onResolve({ filter: /^\./ }, async ({ kind, path, resolveDir }) => {
      if (kind !== 'dynamic-import' || !values['self-contained']) return undefined;
      const source = resolve(resolveDir, path).replace(/\.js$/, '.ts');
      if (!parts.has(source))
        parts.set(source, bundle({ entryPoints: [source], entryNames: '[name]-[hash]' }));
      return { path: `./${(await parts.get(source))![0]}`, external: true };
    });
  },
};

/** Returns the names of the files that it wrote. */
async function bundle(options: BuildOptions): Promise<string[]> {
  const { metafile } = await build({
    outdir: 'dist',
    bundle: true,
    splitting: !values['self-contained'],
    format: 'esm',
    platform: 'node',
    target: 'node20.19',
    packages: 'external',
    external: ['#reflect-metadata'],
    define,
    plugins: [sinter],
    logLevel: 'warning',
    ...options,
    metafile: true,
  });
  const files = Object.entries(metafile.outputs).map(([path, { entryPoint }]) => {
    // esbuild gives all outputs one extension.
    const final = entryPoint?.endsWith('.mts') ? path.replace(/\.js$/, '.mjs') : path;
    renameSync(path, final);
    return basename(final);
  });
  for (const file of files) written.add(file);
  return files;
}

await bundle({ entryPoints: positionals, entryNames: '[name]' });
for (const file of readdirSync('dist')) {
  if (file.endsWith('.js') && !written.has(file)) rmSync(join('dist', file));
}
