import { existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { builtAs, compile, deploy, node, printedBy, source, tryToBuild } from './commands.js';

const pack = (name, files, fields = {}) => ({
  [`../node_modules/${name}/package.json`]: JSON.stringify({ name, version: '1.0.0', ...fields }),
  ...Object.fromEntries(
    Object.entries(files).map(([file, text]) => [`../node_modules/${name}/${file}`, text]),
  ),
});

/** A library that loads what lies in a directory, as an ORM does its entities. */
const FINDER = pack('finder', {
  'index.js': `const { readdirSync } = require('fs'), { dirname, join } = require('path');
    const load = new Function('path', 'return import(path)');
    exports.find = (pattern) => Promise.all(readdirSync(dirname(pattern)).filter((name) => name.endsWith('.entity.js')).map((name) => load(join(dirname(pattern), name))));`,
});

const APP = (own) => ({
  ...FINDER,
  'paths.ts': `import { join } from 'node:path'; export const ROOT = join(${own.directory}, '.');`,
  'state.ts': `export const state = { loads: 0 };`,
  'model/order.entity.ts': `import { state } from '../state.js'; state.loads++; export class Order {}`,
  'model/line.entity.ts': `import { state } from '../state.js'; state.loads++; export class Line {}`,
  'model/line.spec.ts': `throw new Error('A TEST');`,
  'jobs/hash.ts': `import { parentPort } from 'node:worker_threads'; import { state } from '../state.js'; parentPort.postMessage('hashed ' + state.loads);`,
  'languages/de.ts': `export const hello = 'hallo';`,
  'mail/welcome.txt': 'welcome',
  'public/app.js': `import './part.js'; document.title;`,
  'public/part.js': `window.part = 1;`,
  'public/index.html': '<p>',
  '../views/home.html': 'home',
  '../uploads/photo.png': 'LOCAL',
  '../.env': 'PASSWORD=LOCAL',
  'main.ts': `import { once } from 'node:events'; import { existsSync, readFileSync } from 'node:fs'; import path from 'node:path';
    import { Worker } from 'node:worker_threads'; import { find } from 'finder';
    import { Order } from './model/order.entity.js'; import { ROOT } from './paths.js'; import { state } from './state.js';
    const here = ${own.directory}, text = (file) => readFileSync(file, 'utf8');
    async function main(language = 'de', letter = 'welcome') {
      const found = await find(here + '/model/*.entity{.ts,.js}');
      console.log(found.length, found.some((each) => each.Order === Order), state.loads);
      console.log((await once(new Worker(${own.worker}), 'message'))[0], (await import(\`./languages/\${language}.js\`)).hello);
      console.log(text(path.join(ROOT, 'mail', letter + '.txt')), text(path.resolve(here, '../views/home.html')));
      const site = path.join(here, 'public');
      console.log(['app.js', 'index.html'].map((name) => text(site.concat('/', name))).join(), [site].map(existsSync));
      existsSync(path.join(here, '../.env')), existsSync(path.join(here, '..', 'uploads'));
    }
    void main();`,
});
const PRINTED = `2 true 2\nhashed 0 hallo\nwelcome home\nimport './part.js'; document.title;,<p> [ true ]`;

test.each([
  ['module', { directory: 'import.meta.dirname', worker: `new URL('./jobs/hash.js', import.meta.url)` }],
  ['commonjs', { directory: '__dirname', worker: `require.resolve('./jobs/hash')` }],
])('the files that an app of type %s reaches come along, and it carries no container', async (type, own) => {
  const app = source({ ...APP(own), '../package.json': JSON.stringify({ name: 'app', type }) });
  const { built, server } = await builtAs(app);
  expect(built).toMatchObject({ container: false, warnings: [], external: {}, copied: ['views/home.html'] });
  expect(await printedBy(server)).toBe(PRINTED);
  const all = readdirSync(join(server, 'build'), { recursive: true, withFileTypes: true })
    .filter((entry) => entry.isFile())
    .map((entry) => readFileSync(join(entry.parentPath, entry.name), 'latin1'));
  expect(all.filter((text) => /LOCAL|A TEST|ambiguous-dependency/.test(text))).toEqual([]);

  // What lies beside the built directory counts, as it does beside dist.
  mkdirSync(join(server, 'views'));
  writeFileSync(join(server, 'views/home.html'), 'edited');
  expect(await printedBy(server)).toContain('welcome edited');

  await compile(app);
  for (const file of ['mail/welcome.txt', 'public/app.js', 'public/part.js', 'public/index.html'])
    app.write({ [`../dist/${file}`]: readFileSync(join(app.root, 'src', file)) }, { build: false });
  expect((await node(app.root, ['dist/main.js'])).stdout).toBe(PRINTED);
  expect(await printedBy(await deploy({ root: app.root, entry: 'dist/main.js' }))).toBe(PRINTED);
});

test('a package reads its own files, starts its own worker, and loads what the app names', async () => {
  const app = source({
    ...pack('shared', { 'index.js': `module.exports = { word: 'shared' };` }),
    ...pack('theme', { 'style.css': 'p {}' }),
    ...pack('engine-a', { 'index.js': `exports.shared = require('shared');` }),
    ...pack('driver', { 'index.js': `module.exports = 'driver';` }),
    ...pack(
      'library',
      {
        'index.js': `const fs = require('fs'), path = require('path'), { Worker } = require('worker_threads');
          const load = (name) => require(name);
          exports.font = (name) => fs.readFileSync(__dirname + '/data/' + name + '.afm', 'utf8');
          exports.locale = (name) => require('./locale/' + name);
          exports.style = () => fs.readFileSync(path.join(path.dirname(require.resolve('theme/package.json')), 'style.css'), 'utf8');
          exports.work = (target) => new Promise((done) => new Worker(path.join(__dirname, 'worker.js'), { workerData: require('module').createRequire(process.argv[1]).resolve(target) }).on('message', done));
          exports.engine = load; exports.connect = () => load('driver');`,
        'worker.js': `const { parentPort, workerData } = require('worker_threads'); parentPort.postMessage(require('shared').word + ' ' + Object.keys(require(workerData)));`,
        'data/serif.afm': 'serif',
        'locale/de.js': `module.exports = require('../index.js');`,
      },
      { peerDependenciesMeta: { driver: { optional: true } } },
    ),
    ...pack(
      'chunked',
      {
        'chunk.js': `import { createRequire as make } from 'node:module'; const r = make(import.meta.url); export { r as t };`,
        'index.js': `import { t as ask } from './chunk.js'; export const word = ask('./late.cjs');`,
        'late.cjs': `module.exports = 'late';`,
      },
      { type: 'module' },
    ),
    'main.ts': `import library from 'library'; import shared from 'shared'; import { word } from 'chunked';
      console.log(library.font('serif'), library.locale('de') === library, library.style(), library.connect(), word);
      console.log(library.engine('engine-a').shared === shared, await library.work('engine-a'));`,
  });
  const { built, server } = await builtAs(app);
  expect(built).toMatchObject({ warnings: [], external: {} });
  expect(await printedBy(server)).toBe('serif true p {} driver late\ntrue shared shared');
});

test.each([
  ['a glob beside its cwd', `use({ glob: ['jobs/*.js', { cwd: import.meta.dirname }] })`, 'jobs/sum.js'],
  ['a root that holds jobs', `use({ root: import.meta.dirname + '/jobs' })`, 'jobs/sum.js'],
  ['a relative name', `use({ target: './jobs/sum.js' })`, 'jobs/sum.js'],
  ['a template', `use({ loadPath: import.meta.dirname + '/locales/{{lng}}.json' })`, 'locales/de.json'],
  ['a served directory of the project', `use.static('public')`, 'public/a.css'],
])('%s is followed', async (_, code, file) => {
  const app = source({
    'jobs/sum.ts': `import { add } from '../add.js'; console.log(add(1, 2));`,
    'add.ts': `export const add = (a: number, b: number) => a + b;`,
    'locales/de.json': '3',
    '../public/a.css': '3',
    'main.ts': `declare const use: any; export const start = () => ${code};`,
  });
  const path = join((await builtAs(app)).server, 'build', file);
  expect(file.endsWith('.js') ? (await node(app.root, [path])).stdout : readFileSync(path, 'utf8')).toBe('3');
});

test('the settings name what no code shows, and each warning has a place and a fix that works', async () => {
  const main = (comment) => `import { readFileSync } from 'node:fs';
    const plugin = await import(${comment} process.argv[2]);
    console.log(plugin.name, readFileSync(process.argv[3], 'utf8'), readFileSync(process.argv[4], 'utf8'));`;
  const app = source({
    'plugins/audit.ts': `export const name = 'audit';`,
    'i18n/en.json': 'english',
    '../config/limits.yaml': 'limits',
    '../nest-cli.json': JSON.stringify({ compilerOptions: { assets: [{ include: 'i18n/**/*' }] } }),
    '../sinter.config.json': '{\n"build": {\n"assets": ["konfig"] } }',
    'main.ts': main(''),
  });
  expect((await builtAs(app)).built.warnings).toMatchObject([
    {
      file: 'sinter.config.json',
      line: 3,
      message: expect.stringContaining('"konfig" in build.assets matches no file'),
    },
    { file: 'src/main.ts', line: 2, message: expect.stringContaining('build.entries') },
  ]);
  const build = { entries: ['src/plugins/*.ts'], assets: ['config'] };
  app.write(
    { '../sinter.config.json': JSON.stringify({ build }), 'main.ts': main('/* sinter-ignore */') },
    { build: false },
  );
  const { built, server } = await builtAs(app);
  expect(built.warnings).toEqual([]);
  const args = ['main.js', './plugins/audit.js', 'i18n/en.json', 'config/limits.yaml'];
  expect((await node(join(server, 'build'), args)).stdout).toBe('audit english limits');
});

test("a file that the user has put in an asset's place stays, and the build says so if it differs", async () => {
  const app = source({
    'a.txt': 'same',
    'b.txt': 'new',
    'main.ts': `import { readFileSync } from 'node:fs'; for (const name of ['a', 'b']) readFileSync(\`\${import.meta.dirname}/\${name}.txt\`);`,
    '../build/a.txt': 'same',
    '../build/b.txt': 'mine',
  });
  const { warnings } = JSON.parse((await tryToBuild(app, '--json')).stdout);
  expect(warnings).toMatchObject([{ file: 'build/b.txt' }]);
  expect(readFileSync(join(app.root, 'build/b.txt'), 'utf8')).toBe('mine');
  expect(existsSync(join(app.root, 'build/main.js'))).toBe(true);
});

test.each([
  [
    'express',
    `import express from 'express'; express().use(express.static(import.meta.dirname + '/public'));`,
  ],
  ['fastify', `import Fastify from 'fastify'; await Fastify({ logger: true }).ready();`],
])('an ordinary %s app gets no warning, and needs no install', async (name, main) => {
  const { built, server } = await builtAs(
    source({ 'main.ts': `${main} console.log('ready');` }).install(name),
  );
  expect(built).toMatchObject({ warnings: [], external: {} });
  expect(await printedBy(server)).toBe('ready');
});
