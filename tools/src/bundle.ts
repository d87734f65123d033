// Builds the JavaScript of the package in the current directory from the entry points given.
// Node spends about half a millisecond on each module, so a package ships as one file, plus a
// chunk for each part that it imports on demand.
import { readdirSync, rmSync } from 'node:fs';
import { basename, join, resolve } from 'node:path';
import { build } from 'esbuild';

const { metafile } = await build({
  entryPoints: process.argv.slice(2),
  entryNames: '[name]',
  outdir: 'dist',
  bundle: true,
  splitting: true,
  format: 'esm',
  platform: 'node',
  target: 'node20.19',
  packages: 'external',
  external: ['#*'],

  metafile: true,
  logLevel: 'warning',
});

const written = new Set(Object.keys(metafile.outputs).map((path) => basename(path)));
for (const file of readdirSync(resolve('dist'))) {
  if (file.endsWith('.js') && !written.has(file)) rmSync(join('dist', file));
}
