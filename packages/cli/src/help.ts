import type { Command, Option } from './command.js';
import { table } from './terminal.js';

export function optionsOf(command: Command | undefined): Record<string, Option> {
  return {
    ...command?.options,
    json: { summary: 'Prints only JSON to stdout, also on failure.' },
    help: { summary: 'Shows this help.' },
    version: { summary: "Shows Sinter's version." },
  };
}

function synopsis({ name, operands = [], runsEntry }: Command): string {
  return [name, ...operands.map((operand) => `<${operand}>`), ...(runsEntry ? [] : ['[dir]'])].join(' ');
}

/** The help of one command, or the list of all. */
export function help(command: Command | undefined, all: readonly Command[]): string {
  const options = Object.entries(optionsOf(command)).map(([name, { value, optional, summary }]) => [
    optional ? `--${name}[=${value}]` : value ? `--${name} <${value}>` : `--${name}`,
    summary,
  ]);
  return [
    `Usage: sinter ${command ? synopsis(command) : '<command> [dir]'} [options]`,
    command?.summary ??
      table(
        all.map((each) => [synopsis(each), each.summary]),
        '  ',
      ),
    table(options, '  '),
    'dir is any path in the project. Default: the current directory.\nExit codes: 0 success, 1 problems, 2 misuse.',
  ].join('\n\n');
}
