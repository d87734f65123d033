// Small projects on disk, which the real scanner reads and Node itself loads.
import { execFile } from 'node:child_process';
import {
  existsSync,
  mkdirSync,
  mkdtempSync,
  realpathSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { createRequire } from 'node:module';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { transformSync } from 'esbuild';
import * as sinter from 'sinter-di';
import { expect, onTestFinished } from 'vitest';

const { forgetWiring } = createRequire(import.meta.url)('../../discovery/dist/index.js');

export const REPOSITORY = fileURLToPath(new URL('../../..', import.meta.url));

const TYPES =
  'BeanManager Container Conversation Event EventMetadata Handle HttpRequest HttpSession InjectionPoint Instance InterceptionFactory InvocationContext Provider Qualified'.split(
    ' ',
  );
const NAMES = [...Object.keys(sinter), ...TYPES];
const TOOLS = `export const log = [];
export const sleep = (ms = 1) => new Promise((resolve) => setTimeout(resolve, ms));`;

/** Imports what the source uses, on its first line, so that its line numbers stay as they are. */
function withImports(file, source) {
  if (!file.endsWith('.ts') || source.includes("from 'sinter-di'")) return source;
  const isFree = (name) =>
    new RegExp(`\\b${name}\\b`).test(source) &&
    !new RegExp(`(?:class|interface|const|type|function) ${name}\\b|import[^;]*\\b${name}\\b`).test(source);
  const from = (names, module) =>
    names.some(isFree) ? `import { ${names.filter(isFree).join(', ')} } from '${module}';` : '';
  return from(NAMES, 'sinter-di') + from(['log', 'sleep'], '#tools') + source;
}

/** `files` is the source of `src/app.ts`, or sources by their paths under `src`. `../` reaches the root. */
export function project(files, { standard = false, compilerOptions = {}, directory = '' } = {}) {
  const base = realpathSync(mkdtempSync(join(tmpdir(), 'sinter-fixture-')));
  const root = join(base, directory);
  onTestFinished(() => rmSync(base, { recursive: true, force: true }));
  const options = {
    target: 'es2022',
    module: 'nodenext',
    rootDir: 'src',
    outDir: 'dist',
    experimentalDecorators: !standard,
    ...compilerOptions,
  };
  const put = (path, text) => {
    mkdirSync(dirname(join(root, path)), { recursive: true });
    writeFileSync(join(root, path), text);
  };
  const require = createRequire(join(root, 'package.json'));

  const fixture = {
    root,
    /** Writes sources and, unless told not to, their build. */
    write(sources, { build = true, minify = false } = {}) {
      for (const [file, written] of Object.entries(sources)) {
        const source = typeof written === 'string' ? withImports(file, written) : written;
        put(join('src', file), source);
        if (!build || !file.endsWith('.ts') || file.startsWith('../')) continue;
        const { code } = transformSync(source, {
          loader: 'ts',
          target: 'es2022',
          minify,
          tsconfigRaw: { compilerOptions: options },
        });
        put(join('dist', file.replace(/\.ts$/, '.js')), code);
      }
      return fixture;
    },
    load: (file = 'app.ts') => require(`./dist/${file.replace(/\.ts$/, '.js')}`),
    /** What the sources have pushed to `log`. */
    get log() {
      return require('#tools').log;
    },
    async boot(containerOptions = {}) {
      if (builtRoot !== root) forgetBuilt();
      const container = await sinter.createContainer({ root, ...containerOptions });
      onTestFinished(() => container.close());
      return container;
    },
    /** Runs a built file in a process of its own. */
    run(file = 'main.ts', { flags = [], env = {} } = {}) {
      const args = [...flags, flags.includes('tsx') ? `src/${file}` : `dist/${file.replace(/\.ts$/, '.js')}`];
      return new Promise((resolve) => {
        execFile(
          process.execPath,
          args,
          { cwd: root, env: { ...process.env, VITEST: '', ...env }, timeout: 55_000 },
          (error, stdout, stderr) =>
            resolve({ code: error ? (error.code ?? error.signal) : 0, stdout: stdout.trim(), stderr }),
        );
      });
    },
    /** Makes one of this repository's dependencies the project's. */
    install(name) {
      mkdirSync(dirname(join(root, 'node_modules', name)), { recursive: true });
      const places = ['benchmarks', '.'].map((owner) => join(REPOSITORY, owner, 'node_modules', name));
      symlinkSync(
        places.find((place) => existsSync(place)),
        join(root, 'node_modules', name),
      );
      return fixture;
    },
  };
  put('package.json', JSON.stringify({ name: 'app', type: 'module', imports: { '#tools': './tools.js' } }));
  put('tsconfig.json', JSON.stringify({ compilerOptions: options, include: ['src'] }));
  put('tools.js', TOOLS);
  return fixture.install('sinter-di').write(typeof files === 'string' ? { 'app.ts': files } : files);
}

const KEEP_ALL = { unusedBeans: { excludeType: 'ALL' } };

/** Boots a one-module project with every bean kept, and returns that module's exports with the container. */
export async function boot(source, options = {}, projectOptions = {}) {
  const fixture = project(source, projectOptions);
  // A build cannot know of what a test passes in, and would run its extensions in this process.
  const isBuilt =
    import.meta.env.MODE === 'built' &&
    typeof source === 'string' &&
    !source.includes('@Extension') &&
    Object.keys(options).every((key) => OF_ANY_BUILD.includes(key));
  const built = isBuilt ? await runBuilt(fixture) : undefined;
  const container = await fixture.boot({ ...options, bootstrap: { ...KEEP_ALL, ...options.bootstrap } });
  return { ...(built ? built.load() : fixture.load()), container, log: built?.log ?? fixture.log, fixture };
}

const OF_ANY_BUILD = ['onError', 'shutdown', 'resolution'];

let builtRoot;

/** A process has one wiring, and one set of marks. */
function forgetBuilt() {
  if (builtRoot) forgetWiring();
  builtRoot = undefined;
}

/** Builds the project as `sinter build` does, and runs the result in this process, with this process's Sinter. */
async function runBuilt({ root, write }) {
  forgetBuilt();
  onTestFinished(forgetBuilt);
  write({
    '../sinter.config.json': JSON.stringify({ bootstrap: KEEP_ALL }),
    '../entry.cjs': `exports.log = require('./tools.js').log; exports.load = () => require('./src/app.ts');`,
  });
  const { build } = createRequire(import.meta.url)('../../build/dist/index.js');
  const options = {
    entries: [join(root, 'entry.cjs')],
    out: join(root, 'build'),
    external: ['*'],
    progress() {},
  };
  const { entries } = await build(options);
  builtRoot = root;
  return createRequire(import.meta.url)(entries[0]);
}

export async function failure(promise) {
  return promise.then(
    () => expect.unreachable('It should have failed.'),
    (error) => error,
  );
}

/** The problems of a boot that must fail, each as its code and its message. */
export async function problems(source, options = {}, projectOptions = {}) {
  const error = await failure(project(source, projectOptions).boot(options));
  if (!(error instanceof sinter.DeploymentError)) throw error;
  return error.problems.map(({ code, message }) => `[${code}] ${message}`);
}

export const matching = (...patterns) => patterns.map((pattern) => expect.stringMatching(pattern));

export const withCode = (code, pattern = /./) =>
  expect.objectContaining({ code, message: expect.stringMatching(pattern) });
