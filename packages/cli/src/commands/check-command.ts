import { check, reportVerdict } from '../check.js';
import type { Command } from '../command.js';
import { ENVIRONMENT_OPTIONS } from '../environment.js';
import { withProgress } from '../terminal.js';
import { watch } from '../watch/watch.js';

export const checkCommand: Command = {
  name: 'check',
  summary: 'Finds the problems that would fail the boot.',
  options: {
    watch: { summary: 'Checks again after each change.' },
    strict: { summary: 'Counts warnings as problems.' },
    all: { summary: 'Lists every problem and every place.' },
    ...ENVIRONMENT_OPTIONS,
  },
  async run({ root, options, json }) {
    const report = { strict: options.strict === true, all: options.all === true };
    if (options.watch) return watch(root, json, report);
    return reportVerdict(await withProgress('Checking the project...', () => check(root)), root, report);
  },
};
