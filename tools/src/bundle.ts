// Builds the JavaScript of the package in the current directory from the entry points given.
//
// The code is CommonJS, so that `require` and `import` reach one copy of it, and the planner can be loaded without
// waiting. Node spends time on each module, so an entry point, or a part that is imported on demand, is one file.
import { createHash } from 'node:crypto';
import { chmodSync, existsSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { basename, dirname, join, relative, resolve } from 'node:path';
import { build, type BuildOptions, type Plugin } from 'esbuild';
import { REPOSITORY } from './repository.js';
import { SHARED_PACKAGES, sharingFooter } from './share-between-copies.js';
import { stackTraceMap } from './stack-trace-map.js';

const OWN_PACKAGE = /^#[a-z]+(?:\/[a-z]+)?$/;
/** Each package gets its own copy of what it uses of these. */
const STATELESS = ['#model', '#resolution'];
/** It holds only the public names of `index.js`. */
const PUBLIC_ENTRY = 'src/sinter-di.ts';
/** Its own CommonJS build calls `require` for a module of Node, which a bundle in ES module format cannot do. */
const LRU_CACHE = 'lru-cache.js';
const entries = process.argv.slice(2);
const written = new Set(['package.json']);
const parts = new Map<string, Promise<string[]>>();

/** Changes with the source of this package, and of those that it imports. Caches are tied to it. */
function identifyBuild(): string {
  const { imports = {} } = JSON.parse(readFileSync('package.json', 'utf8')) as { imports?: object };
  const hash = createHash('sha1');
  for (const source of [
    'src',
    ...Object.keys(imports).map((name) => `../${name.slice(1).split('/')[0]}/src`),
  ])
    for (const path of filesIn(source)) hash.update(readFileSync(path));
  return hash.digest('hex').slice(0, 12);
}

function filesIn(directory: string): string[] {
  const paths = readdirSync(directory, { recursive: true, encoding: 'utf8' }).map((path) =>
    join(directory, path),
  );
  return paths.filter((path) => statSync(path).isFile()).sort();
}

const packageName = basename(resolve());
const buildId = identifyBuild();
const define = { SINTER_BUILD: JSON.stringify(buildId), 'import.meta.url': 'moduleUrl' };

const sinter: Plugin = {
  name: 'sinter',
  setup(builder) {
    const [own] = (builder.initialOptions.entryPoints as string[]).map((entry) => resolve(entry));
    builder.onResolve({ filter: OWN_PACKAGE }, ({ path }) =>
      STATELESS.includes(path)
        ? { path: resolve(`../${path.slice(1)}/src/index.ts`), sideEffects: false }
        : {
            path: `../../${path.slice(1).split('/')[0]}/dist/${path.split('/')[1] ?? 'index'}.js`,
            external: true,
          },
    );
    builder.onResolve({ filter: /^lru-cache$/ }, () => ({
      path: `../../resolution/dist/${LRU_CACHE}`,
      external: true,
    }));
    builder.onResolve({ filter: /^\./ }, async ({ kind, path, resolveDir }) => {
      const source = resolve(resolveDir, path).replace(/\.js$/, '.ts');
      // Another entry point may have state, so it is not copied.
      if (source !== own && entries.some((entry) => resolve(entry) === source && entry !== PUBLIC_ENTRY))
        return { path: `./${basename(source, '.ts')}.js`, external: true };
      if (kind !== 'dynamic-import') return undefined;
      if (!parts.has(source))
        parts.set(source, bundle({ entryPoints: [source], entryNames: '[name]-[hash]' }));
      return { path: `./${(await parts.get(source))![0]}`, external: true };
    });
  },
};

/** Returns the names of the scripts that it wrote. */
async function bundle(options: BuildOptions): Promise<string[]> {
  const { outputFiles } = await build({
    outdir: 'dist',
    bundle: true,
    format: 'cjs',
    platform: 'node',
    target: 'node20.19',
    packages: 'external',
    sourcemap: true,
    define,
    inject: [join(REPOSITORY, 'tools/src/module-url.ts')],
    plugins: [sinter],
    logLevel: 'warning',
    ...options,
    write: false,
  });
  const scripts = outputFiles.filter(({ path }) => path.endsWith('.js'));
  for (const { path, text } of scripts) {
    const isShared = basename(path) === 'index.js' && SHARED_PACKAGES.includes(packageName);
    const sharing = isShared ? sharingFooter(packageName, buildId) : '';
    write(basename(path), forBundlers(withPlainExports(text, sharing)));
    const map = outputFiles.find((file) => file.path === `${path}.map`);
    if (map) write(basename(map.path), stackTraceMap(map.text, text));
  }
  return scripts.map(({ path }) => basename(path));
}

/** esbuild exports through getters. Plain properties take less time to set up, and let V8 inline calls between packages. */
function withPlainExports(code: string, lastLines: string): string {
  const [block, , getters] =
    /^__export\((\w+), \{\n([^]*?)\n\}\);\nmodule\.exports = __toCommonJS\(\1\);$/m.exec(code) ?? [];
  const isPlain = block !== undefined && !code.includes('__reExport(');
  const exported = isPlain
    ? `{ ${getters!.replaceAll('() => ', '').replace(/\s+/g, ' ')} }`
    : '{ ...module.exports }';
  const footer = `module.exports = Object.defineProperty(${exported}, "__esModule", { value: true });\n`;
  return (isPlain ? code.replace(block, block.replace(/.+/g, '')) : code).replace(
    /(?:\/\/# sourceMappingURL=.*\n)?$/,
    (comment) => footer + lastLines + comment,
  );
}

/** Keeps each line in its place, for the source map. */
function forBundlers(code: string): string {
  return (
    code
      // A bundle in ES module format cannot `require` Node's modules.
      .replace(/\brequire\(("node:[\w/]+")\)/g, 'process.getBuiltinModule($1)')
      // Bundlers do not follow `module.require` through a variable, so the parser and the pool stay out of bundles.
      .replace(/\bimport\(("\.\/[\w-]+\.js")\)/g, '(async (own) => own.require($1))(module)')
  );
}

function write(name: string, text: string): void {
  writeFileSync(join('dist', name), text);
  written.add(name);
}

/** Gives each of the package's public modules a face for `import`. */
function writeModuleFaces(): void {
  const { exports } = JSON.parse(readFileSync(join(REPOSITORY, 'package.json'), 'utf8')) as {
    exports: Record<string, { default?: { default: string } }>;
  };
  for (const target of Object.values(exports).flatMap((each) => each.default?.default ?? [])) {
    const path = join(REPOSITORY, target);
    if (dirname(path) !== resolve('dist')) continue;
    const name = basename(path, '.js');
    const names = Object.keys(createRequire(import.meta.url)(path) as object);
    write(`${name}.mjs`, `import all from './${name}.js';\nexport const { ${names.join(', ')} } = all;\n`);
    write(`${name}.d.mts`, `export * from './${name}.js';\n`);
  }
}

/** npm sets the execute bit only when it installs, which in a clone is before the build. nx's cache keeps the bit. */
function makeCommandsExecutable(): void {
  const { bin } = JSON.parse(readFileSync(join(REPOSITORY, 'package.json'), 'utf8')) as {
    bin: Record<string, string>;
  };
  for (const path of Object.values(bin).map((target) => join(REPOSITORY, target)))
    if (dirname(path) === resolve('dist')) chmodSync(path, 0o755);
}

async function writePublicEntry(): Promise<void> {
  const { metafile } = await build({
    entryPoints: [PUBLIC_ENTRY],
    format: 'esm',
    metafile: true,
    write: false,
  });
  const names = Object.values(metafile.outputs)[0]!.exports;
  // Node runs a lexer over each CommonJS file that is imported, which is why this one is short.
  write(
    'sinter-di.js',
    [
      '"use strict";',
      'const core = require("./index.js");',
      ...names.map((name) => `exports.${name} = core.${name};`),
      '',
    ].join('\n'),
  );
}

/** Projects with `moduleResolution: node10` cannot follow an imports map. */
function linkDeclarations(): void {
  for (const path of filesIn('dist').filter((each) => each.endsWith('.d.ts'))) {
    const source = join('src', relative('dist', path)).replace(/\.d\.ts$/, '.ts');
    const pathTo = (name: string, entry = 'index'): string =>
      relative(dirname(path), `../${name}/dist/${entry}.js`).replaceAll('\\', '/');
    if (!existsSync(source)) rmSync(path);
    else
      writeFileSync(
        path,
        readFileSync(path, 'utf8').replace(
          /(?<=(?:from |import\()['"])#([a-z]+)(?:\/([a-z]+))?(?=['"])/g,
          (_, name: string, entry?: string) => pathTo(name, entry),
        ),
      );
  }
}

write('package.json', '{ "type": "commonjs" }\n');
for (const entry of entries)
  await (entry === PUBLIC_ENTRY
    ? writePublicEntry()
    : bundle({ entryPoints: [entry], entryNames: '[name]' }));
if (packageName === 'resolution') {
  const licence = readFileSync(join(REPOSITORY, 'node_modules/lru-cache/LICENSE.md'), 'utf8');
  await bundle({
    stdin: { contents: "export { LRUCache } from 'lru-cache/raw';", resolveDir: '.' },
    outdir: undefined,
    outfile: join('dist', LRU_CACHE),
    banner: { js: `/*! lru-cache\n\n${licence}*/` },
    packages: 'bundle',
    plugins: [],
    minify: true,
    sourcemap: false,
  });
}
writeModuleFaces();
makeCommandsExecutable();
linkDeclarations();
for (const file of readdirSync('dist')) {
  if (/\.m?js(?:\.map)?$|\.d\.mts$/.test(file) && !written.has(file)) rmSync(join('dist', file));
}
