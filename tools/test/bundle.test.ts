import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { SourceMap } from 'node:module';
import { join } from 'node:path';
import { transformSync } from 'esbuild';
import { expect, test } from 'vitest';
import { REPOSITORY } from '../src/repository.js';
import { stackTraceMap } from '../src/stack-trace-map.js';

// After `npm ci`, the build that `npm test` starts with is one that nx restores from its cache.
test.skipIf(process.platform === 'win32')('the build leaves the sinter command executable', () => {
  const { bin, version } = JSON.parse(readFileSync(join(REPOSITORY, 'package.json'), 'utf8'));
  expect(execFileSync(join(REPOSITORY, bin.sinter), ['--version'], { encoding: 'utf8' })).toContain(version);
});

test('a map that is cut down for stack traces gives each position the line that the full one gives', () => {
  const source = readFileSync(join(REPOSITORY, 'tools/src/bundle.ts'), 'utf8');
  const { code, map } = transformSync(source, { loader: 'ts', sourcemap: true });
  const linesBy = (text) => {
    const parsed = new SourceMap(JSON.parse(text));
    return code
      .split('\n')
      .map((line, row) => line.split('').map((_, column) => parsed.findEntry(row, column).originalLine));
  };
  expect(linesBy(stackTraceMap(map, code))).toEqual(linesBy(map));
});
