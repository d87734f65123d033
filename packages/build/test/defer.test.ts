import { readdirSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { deploy, develop, node, SINTER, source, tryToBuild } from './commands.js';

/** An installed package that says when it is evaluated. */
function installed(name, code = '', manifest = {}) {
  return {
    [`../node_modules/${name}/package.json`]: JSON.stringify({ name, version: '1.0.0', ...manifest }),
    [`../node_modules/${name}/index.js`]: `console.log('[${name}]');\n${code}`,
  };
}
const ES = { type: 'module' };
const lines = (...all) => all.join('\n');
const printed = async (server, ...args) => {
  const { stdout, stderr } = await node(server, args);
  expect(stderr).toBe('');
  return stdout;
};

const PACKAGES = {
  ...installed('pdf', `exports.render = (text) => 'pdf ' + text; exports.Page = class { size = 4; };`),
  ...installed('zip', `export let count = 0; export function add() { count++; } export default 'zip';`, ES),
  ...installed('unused', 'exports.never = 1;'),
  ...installed('setup'),
  ...installed('config', 'exports.port = 80;'),
};

describe.each(['nodenext', 'commonjs'])('from TypeScript with "module": "%s"', (module) => {
  const options = { compilerOptions: { module, esModuleInterop: true } };
  const FILES = {
    ...PACKAGES,
    '../package.json': JSON.stringify({ name: 'app', type: module === 'commonjs' ? 'commonjs' : 'module' }),
    'main.ts': `import { render, Page } from 'pdf'; import * as zip from 'zip'; import name, { add, count } from 'zip';
      import { never } from 'unused'; import { port } from 'config'; import 'setup';
      console.log('start', port);
      export const later = () => never;
      setTimeout(() => {
        console.log(render('a'), new Page().size);
        add();
        console.log(name, count, zip.count, { count }.count);
      });`,
  };
  const DEFERRED = lines('[config]', '[setup]', 'start 80', '[pdf]', 'pdf a 4', '[zip]', 'zip 1 1 1');

  test('a package waits for its first use, unless its effect or top-level code needs it', async () => {
    expect(await printed(await deploy(source(FILES, options), '--defer'), 'build/main.js')).toBe(DEFERRED);
  });

  test('sinter dev does the same under build.defer', async () => {
    const app = source({ ...FILES, '../sinter.config.json': '{ "build": { "defer": true } }' }, options);
    expect((await develop(app).until(/zip 1 1 1/)).stdout).toContain(DEFERRED);
  });
});

test('the forms of require that compilers and people write wait, and the others keep their turn', async () => {
  const names = ['plain', 'wrapped', 'taken', 'member', 'branch', 'assigned', 'twice', 'called', 'idle'];
  const app = source({
    ...Object.assign(
      {},
      ...names.map((name) =>
        installed(name, `module.exports = Object.assign(() => '${name}', { v: '${name}' });`),
      ),
    ),
    'own.cjs': `console.log('own'); exports.v = 'own';`,
    'main.cjs': `const __importDefault = (mod) => ({ default: mod });
      const plain = require('plain'), wrapped = __importDefault(require('wrapped'))
      const { v, v: again } = require('taken');
      var member = require('member').v;
      const branch = require('branch');
      let assigned = require('assigned');
      var twice = require('twice'); var twice = { v: 'second' };
      const called = require('called')();
      const idle = require('idle');
      const own = require('./own.cjs');
      if (process.argv[2]) console.log(branch.v);
      console.log('start');
      setTimeout(() => {
        assigned = { v: 'new' };
        const shadow = (plain) => plain;
        console.log(shadow(1), plain(), wrapped.default.v, { v }.v, again, member, assigned.v, twice.v, called, own.v);
      });`,
  });
  const server = await deploy({ ...app, entry: 'src/main.cjs' }, '--defer');
  expect(await printed(server, 'build/main.js')).toBe(
    lines(
      '[assigned]\n[twice]\n[called]\n[idle]\nown\nstart',
      '[plain]\n[wrapped]\n[taken]\n[member]',
      '1 plain wrapped taken taken member new second called own',
    ),
  );
  expect(await printed(server, 'build/main.js', 'yes')).toContain(
    lines('own', '[branch]', 'branch', 'start'),
  );
});

test('what awaits, loads a polyfill, is exported again or is named in build.eager keeps its turn', async () => {
  const app = source({
    ...installed('inner', 'await 0;', ES),
    ...installed('awaits', `export * from 'inner'; export const a = 1;`, ES),
    ...installed('polyfill', 'globalThis.patched = true;'),
    ...installed('framework', `require('polyfill'); exports.b = 1;`),
    ...installed('passed', 'exports.c = 1;'),
    ...installed('@acme/named', 'exports.d = 1;'),
    '../sinter.config.json': JSON.stringify({ build: { defer: true, eager: ['@acme/*', 'absent'] } }),
    'main.ts': `import { a } from 'awaits'; import { b } from 'framework'; import { c } from 'passed'; import { d } from '@acme/named';
      export { c };
      export const sum = () => a + b + d;
      console.log(globalThis.patched);`,
  });
  expect((await tryToBuild(app)).stdout).toContain(
    "build.eager absent matches no package that the app's own code imports.",
  );
  expect((await printed(app.root, 'build/main.js')).split('\n').sort()).toEqual([
    '[@acme/named]',
    '[awaits]',
    '[framework]',
    '[inner]',
    '[passed]',
    '[polyfill]',
    'true',
  ]);
});

test('a missing export still fails the build, and a package that throws does so at each use', async () => {
  const files = (name) => ({
    ...installed('broken', `export const value = 1; throw new Error('no licence');`, ES),
    'main.ts': `import { ${name} } from 'broken';
      const use = () => { try { return ${name}; } catch (error) { return error.message; } };
      console.log('start'); console.log(use(), use());`,
  });
  expect((await tryToBuild(source(files('valeu')), '--defer')).stderr).toContain('[missing-export]');
  expect(await printed(await deploy(source(files('value')), '--defer'), 'build/main.js')).toBe(
    lines('start', '[broken]', 'no licence no licence'),
  );
});

test('the code of a deferred package is not read at the start', async () => {
  const server = await deploy(
    source({
      ...installed('large', `exports.text = '${'x'.repeat(40_000)}';`),
      'main.ts': `import { text } from 'large'; console.log(process.argv[2] ? text.length : 'start');`,
    }),
    '--defer',
  );
  expect(await printed(server, 'build/main.js', 'use')).toBe('[large]\n40000');
  const own = join(server, 'build/sinter');
  for (const name of readdirSync(own).filter((each) => each.endsWith('.cjs')))
    if (readFileSync(join(own, name), 'utf8').includes('[large]')) rmSync(join(own, name));
  expect(await printed(server, 'build/main.js')).toBe('start');
  expect((await node(server, ['build/main.js', 'use'])).code).toBe(1);
});

test("a deferred package's class is a key of the container, and the stored plan still fits", async () => {
  const app = source({
    ...installed('store', 'exports.Client = class { ping() { return "pong"; } };'),
    '../node_modules/store/index.d.ts': 'export declare class Client { ping(): string }',
    'clients.ts': `import { Client } from 'store';
      @Singleton export class Clients { @Produces @Singleton client(): Client { return new Client(); } }`,
    'main.ts': `import { Client } from 'store';
      const container = await createContainer();
      console.log(container.report().plan);
      setTimeout(() => console.log(container.get(Client).ping()));`,
  });
  expect(await printed(await deploy(app, '--defer'), 'build/main.js')).toBe(
    lines('stored', '[store]', 'pong'),
  );
});

test('build.loadWhenIdle loads the rest in an idle process, and keeps no process alive', async () => {
  const server = await deploy(
    source({
      ...installed('broken', `throw new Error('no licence');`),
      ...installed('pdf', `exports.render = 1; process.emit('pdf');`),
      '../sinter.config.json': JSON.stringify({ build: { defer: true, loadWhenIdle: true } }),
      'main.ts': `import { fail } from 'broken'; import { render } from 'pdf';
        export const use = () => [fail, render];
        console.log('start');
        if (process.argv[2]) { const serving = setTimeout(() => {}, 50_000); process.on('pdf', () => clearTimeout(serving)); }`,
    }),
  );
  expect(await printed(server, 'build/main.js')).toBe('start');
  expect(await printed(server, 'build/main.js', 'serve')).toBe(lines('start', '[broken]', '[pdf]'));
});

describe('sinter why', () => {
  const FILES = {
    ...PACKAGES,
    ...installed('orm', `exports.driver = require('driver');`),
    ...installed('driver'),
    'db.ts': `// The line below is the second.\nimport { driver } from 'orm';\n\nexport const db = driver;`,
    'main.ts': `import './db.js';\nimport { render } from 'pdf';\nimport { never } from 'unused';\nexport const later = () => never;\nfunction start() {\n  render('a');\n}\nstart();`,
  };
  const why = async ({ root }, name) => {
    const { stdout, stderr } = await node(root, [SINTER, 'why', name]);
    return (stdout + stderr).replace(/\d+ (?:kB|ms)/, 'some');
  };

  test('shows the chain of imports, and the line that needs the package', async () => {
    const app = source(FILES);
    expect(await why(app, 'orm')).toContain(
      'orm is a package, and build holds no build by this version of Sinter.',
    );
    expect((await tryToBuild(app, '--defer')).stdout).toMatch(
      /cost the start most.*\n +orm +1 kB +src\/db.ts:4 +is used by/,
    );
    expect(await why(app, 'driver')).toBe(
      lines(
        'driver loads at the start, and costs some.',
        '',
        '  src/main.ts:1',
        '  -> src/db.ts:2',
        '  -> orm',
        '  -> driver',
        '',
        "orm is used by the module's top-level code, at src/db.ts:4.",
      ),
    );
    expect(await why(app, 'pdf')).toContain(
      'It waits for its first use in src/main.ts:2.\nBuild with --warm-up',
    );
  });

  test('knows from a warm-up what a function uses at the start', async () => {
    const app = source(FILES);
    await tryToBuild(app, '--defer', '--warm-up');
    expect(await why(app, 'pdf')).toContain('pdf is first used while the app starts, at src/main.ts:6.');
    expect(await why(app, 'unused')).toContain('unused did not load while the app started.');
  });
});

test('report() says when V8 rejects the code caches, and --node-flag makes caches for its flags', async () => {
  const FLAG = '--stack-size=900';
  const app = source({
    'bean.ts': '@Singleton export class Bean {}',
    'main.ts': `const { used, rejected } = (await createContainer()).report().codeCaches; console.log(used > 0, rejected > 0);`,
  });
  await tryToBuild(app);
  expect(await printed(app.root, 'build/main.js')).toBe('true false');
  expect(await printed(app.root, FLAG, 'build/main.js')).toBe('false true');
  await tryToBuild(app, `--node-flag=${FLAG}`);
  expect(await printed(app.root, FLAG, 'build/main.js')).toBe('true false');
  expect((await tryToBuild(app, '--node-flag', '512')).stderr).toContain(
    '"512", of --node-flag or build.nodeFlags, is no flag of Node.',
  );
});
