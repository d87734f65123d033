import { execFileSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { buildSync } from 'esbuild';
import { expect, test } from 'vitest';
import { project } from '../../../tools/fixture/index.js';
import { sinter } from '../../cli/test/packages.js';

/** Bundles a counter with its generated wiring. The bundle exports the class, and a function that boots. */
function bundled(step, options = {}) {
  const fixture = project({}).write(
    {
      'counter.ts': `@ApplicationScoped export class Counter { count = 0; next() { return (this.count += ${step}); } }`,
      'main.ts': `import './wiring.js'; export { Counter } from './counter.js';
        export const boot = () => createContainer();`,
    },
    { build: false },
  );
  expect(sinter('generate', fixture.root)).toMatchObject({ status: 0, stderr: '' });
  const bundle = (name) => {
    const outfile = join(fixture.root, `${name}.cjs`);
    const entryPoints = [join(fixture.root, 'src/main.ts')];
    buildSync({
      entryPoints,
      outfile,
      bundle: true,
      minify: true,
      platform: 'node',
      target: 'node20',
      ...options,
    });
    return JSON.stringify(outfile);
  };
  const run = (program) => {
    writeFileSync(join(fixture.root, 'host.cjs'), `(async () => { ${program} })();`);
    return execFileSync(process.execPath, [join(fixture.root, 'host.cjs')], { encoding: 'utf8' }).trim();
  };
  return { bundle, run };
}

const SINTER_IS = [
  ['inside', {}],
  ['outside', { external: ['sinter-di'] }],
];

test.each(SINTER_IS)('two bundles of one app share a container, with Sinter %s them', (_, options) => {
  const { bundle, run } = bundled(1, options);
  const output = run(`
    const hook = require(${bundle('hook')});
    const container = await hook.boot();
    const route = require(${bundle('route')});
    console.log(hook.Counter === route.Counter, container.get(route.Counter).next(), container.get(hook.Counter).next());`);
  expect(output).toBe('false 1 2');
});

test('two apps in one process keep their own classes, though their types have the same ids', () => {
  const [ones, tens] = [bundled(1), bundled(10)];
  const output = ones.run(`
    const [first, second] = [require(${ones.bundle('app')}), require(${tens.bundle('app')})];
    const containers = [await first.boot(), await second.boot()];
    console.log(...containers.map((container) => container.get('Counter').next()));`);
  expect(output).toBe('1 10');
});
