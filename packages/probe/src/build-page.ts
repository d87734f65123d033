// Run by the build: bundles the page with its libraries, so that they are no dependency at run time.
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { build } from 'esbuild';

const { metafile } = await build({
  entryPoints: ['src/page/main.tsx', 'src/page/style.css'],
  outdir: 'dist/page',
  bundle: true,
  minify: true,
  target: 'es2022',
  metafile: true,
  logLevel: 'warning',
});

const libraries = new Set(
  Object.keys(metafile.inputs).flatMap((path) => /^.*node_modules\/(?:@[^/]+\/)?[^/]+/.exec(path) ?? []),
);
const notices = [...libraries].map((directory) => {
  const file = readdirSync(directory).find((name) => /^licen[cs]e/i.test(name));
  if (!file) throw new Error(`${directory} has no licence file to go with the page.`);
  return `/*! ${directory.split('node_modules/').at(-1)}\n\n${readFileSync(join(directory, file), 'utf8')}*/\n`;
});
// A browser hashes an inline script after it has normalized the line ends.
const script = (notices.join('') + readFileSync('dist/page/main.js', 'utf8')).replaceAll('\r\n', '\n');
if (/<\/script|<!--/i.test(script))
  throw new Error('The script has text that cannot stand in a script element.');
writeFileSync('dist/page/main.js', script);
