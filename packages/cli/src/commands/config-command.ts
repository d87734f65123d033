import { Findings } from '#resolution';
import { configure, count, SETTING_KEYS } from '#boot';
import type { Command } from '../command.js';
import { listProblems, listWarnings } from '../problems.js';
import { headings, paint, table } from '../terminal.js';

export const configCommand: Command = {
  name: 'config',
  summary: "Shows each setting's effective value, and where it comes from.",
  async run({ root }) {
    const findings = new Findings();
    const configured = await configure({ root }, findings);
    const { problems, warnings } = findings;
    const settings = SETTING_KEYS.map((key) => ({
      key,
      value: configured.settings[key] ?? null,
      source: configured.origins[key] ?? 'default',
    }));
    const rows = settings.map(({ key, value, source }) => [
      key,
      JSON.stringify(value),
      paint(source === 'default' ? 'dim' : 'green', source),
    ]);
    const text = [
      table([headings('Setting', 'Value', 'Source'), ...rows]),
      ...listWarnings(warnings, root, true),
      ...(problems.length > 0
        ? listProblems(`${count(problems.length, 'problem')}:`, problems, root, true)
        : []),
    ].join('\n\n');
    return { data: { settings, problems, warnings }, text, failed: problems.length > 0 };
  },
};
