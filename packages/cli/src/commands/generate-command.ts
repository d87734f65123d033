import { existsSync, mkdirSync, writeFileSync } from 'node:fs';
import { dirname, join, relative, resolve } from 'node:path';
import { SinterError } from '#api';
import { count, deploymentError } from '#boot';
import { readTextFile } from '#discovery';
import { WIRING_MARKER } from '#model';
import { UsageError, type Command } from '../command.js';
import { realPath } from '../entry.js';
import { loadBuild } from '../load-build.js';
import { withProgress } from '../terminal.js';

export const generateCommand: Command = {
  name: 'generate',
  summary: 'Writes the wiring as a module, for a bundler that has no plugin.',
  options: {
    out: { value: 'file', summary: "The module to write. Default: the project's src/wiring.ts." },
    check: { summary: 'Writes nothing, and fails if the module is out of date.' },
  },
  async run({ root, options }) {
    const path = realPath(
      options.out === undefined ? join(root, 'src/wiring.ts') : resolve(String(options.out)),
    );
    const shown = relative('.', path);
    if (!/(?<!\.d)\.[cm]?ts$/.test(path))
      throw new UsageError(`--out is "${shown}". It must name a TypeScript file.`);
    if (existsSync(path) && !isReplaceable(path))
      throw new UsageError(
        `${shown} was not written by this command, and would be lost. Name another file with --out.`,
      );
    const { findStaleWiring, generateWiring } = loadBuild();
    if (options.check) {
      const problems = await withProgress('Planning the project...', () => findStaleWiring(root, [path]));
      if (problems.length > 0) throw deploymentError(problems, root);
      return { data: { path, changed: false }, text: `${shown} is up to date.` };
    }
    const { text, imports } = await withProgress('Planning the project...', () => generateWiring(root, path));
    const changed = !existsSync(path) || readTextFile(path) !== text;
    if (changed) save(path, text);
    return {
      data: { path, changed },
      text: changed
        ? `Wrote ${shown}, which imports ${count(imports, 'file')}. Import it before createContainer() is called.`
        : `${shown} is up to date.`,
    };
  },
};

function isReplaceable(path: string): boolean {
  const text = readTextFile(path);
  return /^\s*(?:export\s*\{\s*\};?\s*)?$/.test(text) || text.includes(WIRING_MARKER);
}

function save(path: string, text: string): void {
  try {
    mkdirSync(dirname(path), { recursive: true });
    writeFileSync(path, text);
  } catch (cause) {
    const message = `${path} cannot be written (${(cause as NodeJS.ErrnoException).code}).\nLet this process write to its directory.`;
    throw new SinterError('command-failed', message, { cause });
  }
}
