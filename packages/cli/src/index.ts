#!/usr/bin/env node
import { SinterError } from '#api';
import { UsageError, type Command } from './command.js';
import { indexCommand } from './commands/index-command.js';

const COMMANDS: readonly Command[] = [indexCommand];

const USAGE = [
  'Usage: sinter <command>',
  '',
  ...COMMANDS.map(({ name, parameters, summary }) => `  ${`${name} ${parameters}`.padEnd(24)}${summary}`),
].join('\n');

async function main([name, ...args]: string[]): Promise<number> {
  if ([name, ...args].some((each) => each === '--help' || each === '-h')) {
    console.log(USAGE);
    return 0;
  }
  try {
    const command = COMMANDS.find((each) => each.name === name);
    if (!command)
      throw new UsageError(name === undefined ? 'Name a command.' : `There is no command "${name}".`);
    return await command.run(args);
  } catch (error) {
    if (error instanceof SinterError) {
      console.error(`[${error.code}] ${error.message}`);
      return 1;
    }
    const isMisuse =
      error instanceof UsageError || (error as NodeJS.ErrnoException).code?.startsWith('ERR_PARSE_ARGS');
    if (!isMisuse) throw error;
    console.error(`${(error as Error).message}\n\n${USAGE}`);
    return 2;
  }
}

process.exitCode = await main(process.argv.slice(2));
