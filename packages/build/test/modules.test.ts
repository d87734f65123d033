import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { project } from '../../../tools/fixture/index.js';
import { compile, deploy, develop, node } from './commands.js';
import { COMMONJS, COMMONJS_OPTIONS, ES_MODULES } from './programs.js';

test.each([
  [
    'ES modules',
    ES_MODULES,
    { resolveJsonModule: true, customConditions: ['development'] },
    /main undefined undefined undefined main/,
  ],
  ['CommonJS with metadata', COMMONJS, COMMONJS_OPTIONS, /yes called assigned true main/],
])(
  '%s behave as under tsc and Node, built and under sinter dev',
  async (_, sources, compilerOptions, sign) => {
    const app = project({}, { compilerOptions }).install('reflect-metadata').write(sources, { build: false });
    await compile(app);
    // tsc leaves `paths` for someone else to resolve.
    const main = join(app.root, 'dist/main.js');
    writeFileSync(main, readFileSync(main, 'utf8').replace('@/', './'));
    const expected = await node(app.root, [main, '--flag', 'x']);
    expect(expected).toMatchObject({ code: 0, stdout: expect.stringMatching(sign) });

    expect(await node(await deploy(app), ['build/main.js', '--flag', 'x'])).toEqual(expected);
    await deploy(app, '--external', '*');
    expect(await node(app.root, ['build/main.js', '--flag', 'x'])).toEqual(expected);
    const { stdout } = await develop(app, '--', '--flag', 'x').until(/The app has ended/);
    expect(stdout.trim()).toBe(expected.stdout);
  },
);
