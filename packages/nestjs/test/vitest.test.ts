import { spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { project, REPOSITORY } from '../../../tools/fixture/index.js';
import { COMPILER_OPTIONS, PROGRAMS } from './programs.js';

test('a testing module works under vitest with the plugin', () => {
  const [, { files, output }] = Object.entries(PROGRAMS).find(([name]) =>
    name.startsWith('overrideProvider'),
  );
  const app = project({}, { compilerOptions: COMPILER_OPTIONS }).install('@nestjs').install('vitest');
  app.write(
    {
      'app.ts': files['app.ts'],
      'hidden.ts': `@Singleton @Eager export class Hidden { constructor() { console.log('found'); } }`,
      'app.spec.ts': Buffer.from(`import { expect, test } from 'vitest';
        const lines = []; console.log = (...parts) => lines.push(parts.join(' '));
        test('overrides', async () => {
          await (await import('./app.js')).main();
          expect(lines).toEqual(['found', ${JSON.stringify(output)}]);
        }, 50_000);`),
      '../vitest.config.js': `import { sinter } from 'sinter-di/plugin'; export default { plugins: [sinter.vite()] };`,
    },
    { build: false },
  );
  const { status, stdout, stderr } = spawnSync(join(REPOSITORY, 'node_modules/.bin/vitest'), ['run', 'src'], {
    cwd: app.root,
    encoding: 'utf8',
  });
  expect(status, stdout + stderr).toBe(0);
});
