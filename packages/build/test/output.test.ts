import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { cpSync, existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { node, printedBy, SINTER, source, tryToBuild } from './commands.js';

const release = (version) => ({
  'app.ts': `@ApplicationScoped @Named export class App { version() { return ${version}; } }`,
  'main.ts': `console.log((await createContainer()).getByName('app').version());`,
});
const edit = (app, files) => app.write(files, { build: false });

function contentsOf(directory) {
  const files = readdirSync(directory, { recursive: true, withFileTypes: true }).filter((entry) =>
    entry.isFile(),
  );
  const paths = files.map((entry) => join(entry.parentPath, entry.name)).sort();
  return Object.fromEntries(
    paths.map((path) => [path.slice(directory.length), readFileSync(path, 'latin1')]),
  );
}

test('the output has no path of its machine, and the same input gives the same bytes anywhere', async () => {
  const [first, second] = [source(release(1)), source(release(1))];
  await tryToBuild(first, '--warm-up');
  await tryToBuild(second, '--warm-up');
  const [a, b] = [first, second].map(({ root }) => contentsOf(join(root, 'build')));
  expect(
    Object.keys(a).filter(
      (file) => a[file].includes(first.root) || a[file].includes(SINTER.split('/packages/')[0]),
    ),
  ).toEqual([]);
  expect(Object.keys(a).filter((file) => !file.endsWith('.cache') && a[file] !== b[file])).toEqual([]);
});

test('a failed warm-up, an interruption and a wrong --out leave the last build and the sources whole', async () => {
  const app = source(release(1));
  await tryToBuild(app);
  const before = contentsOf(join(app.root, 'build'));
  expect((await tryToBuild(edit(app, release('missing')), '--warm-up')).stderr).toContain(
    'the last build stays as it was',
  );
  expect(contentsOf(join(app.root, 'build'))).toEqual(before);

  // The signal comes as the build moves its nth file into place.
  writeFileSync(
    join(app.root, 'interrupt.cjs'),
    `const fs = require('node:fs'), { renameSync } = fs; let moves = 0;
    fs.renameSync = (from, to) => (to.includes('/build/') && ++moves === +process.env.AT && process.kill(process.pid, process.env.SIGNAL), renameSync(from, to));`,
  );
  edit(app, release(2));
  const interrupted = async (SIGNAL, AT) => {
    const { code } = await node(app.root, ['-r', './interrupt.cjs', SINTER, 'build', 'src/main.ts'], {
      SIGNAL,
      AT,
    });
    return [code, await printedBy(app.root)];
  };
  expect(await interrupted('SIGKILL', 6)).toEqual(['SIGKILL', '1']);
  expect(await interrupted('SIGINT', 6)).toEqual(['SIGINT', '2']);
  expect(readdirSync(app.root).filter((name) => name.includes('.sinter-'))).toEqual([]);

  expect((await tryToBuild(app, '--out', 'src')).stderr).toContain("src holds the app's own code");
  expect(readdirSync(join(app.root, 'src'))).toEqual(['app.ts', 'main.ts']);
});

test('two builds at once leave one whole app', async () => {
  const app = source({ 'main.ts': `console.log('main');`, 'other.ts': `console.log('other');` });
  const builds = await Promise.all([tryToBuild(app), tryToBuild({ root: app.root, entry: 'src/other.ts' })]);
  expect(builds.map(({ code }) => code)).toEqual([0, 0]);
  const left = ['main', 'other'].filter((name) => existsSync(join(app.root, `build/${name}.js`)));
  expect(left).toHaveLength(1);
  expect((await node(app.root, [`build/${left[0]}.js`])).stdout).toBe(left[0]);
});

test('a running app never gets a module of the next build in the place of its own', async () => {
  const app = source({
    'jobs/daily.ts': `export const job = 'daily';`,
    'jobs/purge.ts': `export const job = 'purge';`,
    'main.ts': `process.on('message', () => import('./jobs/daily.js').then(({ job }) => job, ({ code }) => code).then((answer) => process.send(answer)));
      process.send(String(() => import('./jobs/purge.js')));`,
  });
  await tryToBuild(app);
  const running = spawn(process.execPath, ['build/main.js'], {
    cwd: app.root,
    stdio: ['ignore', 'ignore', 'inherit', 'ipc'],
  });
  onTestFinished(() => void running.kill());
  await once(running, 'message');
  cpSync(join(app.root, 'src/jobs/purge.ts'), join(app.root, 'src/jobs/daily.ts'));
  await tryToBuild(app);
  running.send('run');
  expect((await once(running, 'message'))[0]).toBe('build-replaced');
});
