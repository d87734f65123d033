import { check, reportVerdict } from '../check.js';
import type { Command } from '../command.js';
import { withProgress } from '../terminal.js';
import { watch } from '../watch/watch.js';

export const checkCommand: Command = {
  name: 'check',
  summary: 'Finds the problems that would fail the boot.',
  options: { watch: { summary: 'Checks again after each change.' } },
  async run({ root, options, json }) {
    if (options.watch) return watch(root, json);
    return reportVerdict(await withProgress('Checking the project...', () => check(root)), root);
  },
};
