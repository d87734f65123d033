import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { project, REPOSITORY } from '../../../tools/fixture/index.js';
import { COMPILER_OPTIONS, PROGRAMS } from './programs.js';

test.each(Object.entries(PROGRAMS))('%s', async (_, { files, output }) => {
  const app = project({}, { compilerOptions: COMPILER_OPTIONS })
    .install('@nestjs')
    .install('rxjs')
    .write(files, { build: false });
  execFileSync(join(REPOSITORY, 'node_modules/.bin/tsc'), { cwd: app.root });
  expect(await app.run()).toEqual({ code: 0, stdout: output, stderr: '' });
});
