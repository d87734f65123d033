#!/usr/bin/env node
import { readFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { parseArgs } from 'node:util';
import { DeploymentError } from '#api';
import { findProjectRoot } from '#discovery';
import { listByCause } from '#boot';
import { suggestion, UsageError, type Command, type Invocation, type Outcome } from './command.js';
import { beansCommand } from './commands/beans-command.js';
import { buildCommand } from './commands/build-command.js';
import { checkCommand } from './commands/check-command.js';
import { configCommand } from './commands/config-command.js';
import { devCommand } from './commands/dev-command.js';
import { generateCommand } from './commands/generate-command.js';
import { graphCommand } from './commands/graph-command.js';
import { indexCommand } from './commands/index-command.js';
import { migrateCommand } from './commands/migrate-command.js';
import { probeCommand } from './commands/probe-command.js';
import { tuneCommand } from './commands/tune-command.js';
import { whyCommand } from './commands/why-command.js';
import { entryPath } from './entry.js';
import { enterEnvironment } from './environment.js';
import { help, optionsOf } from './help.js';
import { problemsOf } from './problems.js';
import { claimOutput, exit, note, print } from './terminal.js';

const COMMANDS: readonly Command[] = [
  devCommand,
  buildCommand,
  checkCommand,
  beansCommand,
  whyCommand,
  graphCommand,
  configCommand,
  tuneCommand,
  probeCommand,
  indexCommand,
  generateCommand,
  migrateCommand,
];

const args = process.argv.slice(2);
const name = args.find((each) => !each.startsWith('-'));
const command = COMMANDS.find((each) => each.name === name);
const rest = command?.runsEntry && args.includes('--') ? args.splice(args.indexOf('--')).slice(1) : [];
const json = args.includes('--json');

function parse(chosen: Command): Invocation {
  const known = optionsOf(chosen);
  const { values, positionals, tokens } = parseArgs({
    args,
    options: Object.fromEntries(
      Object.entries(known).map(([key, { value, optional }]) => [
        key,
        { type: value && !optional ? 'string' : 'boolean' } as const,
      ]),
    ),
    // Node's own complaints suggest no spelling.
    strict: false,
    tokens: true,
  });
  const lists: Record<string, string[]> = {};
  for (const token of tokens) {
    if (token.kind !== 'option') continue;
    const { rawName, value, inlineValue } = token;
    if (!Object.hasOwn(known, token.name)) {
      const names = Object.keys(known).map((key) => `--${key}`);
      throw new UsageError(`There is no option ${rawName}.${suggestion(rawName, names)}`);
    }
    const hasValue = value !== undefined && (inlineValue || !value.startsWith('--'));
    if (!known[token.name]!.optional && hasValue !== (known[token.name]!.value !== undefined))
      throw new UsageError(`${rawName} ${hasValue ? 'takes no' : 'needs a'} value.`);
    if (known[token.name]!.repeats) (lists[token.name] ??= []).push(value!);
  }
  const needed = chosen.operands ?? [];
  const given = positionals.slice(1);
  if (given.length < needed.length)
    throw new UsageError(
      `Name ${chosen.runsEntry ? 'the entry point, such as src/main.ts' : `a ${needed[given.length]}`}.`,
    );
  if (chosen.runsEntry && given.length > 1)
    throw new UsageError("Name one entry point. The app's own arguments go after --.");
  if (given.length > needed.length + 1) throw new UsageError('Name at most one directory.');
  const directory = chosen.runsEntry ? entryPath(given[0]!) : resolve(given[needed.length] ?? '.');
  return {
    root: findProjectRoot(directory),
    directory,
    operands: given.slice(0, needed.length),
    options: values,
    lists,
    rest,
    json,
  };
}

async function run(): Promise<Outcome> {
  if (args.includes('--version') || args.includes('-v')) {
    const manifest = readFileSync(new URL('../../../package.json', import.meta.url), 'utf8');
    const { version } = JSON.parse(manifest) as { version: string };
    return { data: { version }, text: version };
  }
  if (name !== undefined && name !== 'help' && !command) {
    const names = COMMANDS.map((each) => each.name);
    throw new UsageError(`There is no command "${name}".${suggestion(name, names)}`);
  }
  if (name === 'help' || args.includes('--help') || args.includes('-h')) {
    const text = help(
      COMMANDS.find((each) => each.name === (name === 'help' ? args[1] : name)),
      COMMANDS,
    );
    return { data: { help: text }, text };
  }
  if (!command) throw new UsageError('Name a command.');
  const invocation = parse(command);
  enterEnvironment(invocation);
  return command.run(invocation);
}

async function fail(error: unknown): Promise<void> {
  const isMisuse = error instanceof UsageError;
  const problems = isMisuse ? [{ code: 'invalid-usage', message: error.message }] : problemsOf(error);
  process.exitCode = isMisuse ? 2 : 1;
  if (json) await print({ data: { problems }, text: '' }, true);
  else if (isMisuse) note(`${error.message}\n\n${help(command, COMMANDS)}`);
  else if (error instanceof DeploymentError) note(error.message);
  else note(listByCause(problems, undefined).entries.join('\n\n'));
}

async function main(): Promise<void> {
  const outcome = await run();
  process.exitCode = outcome.failed ? 1 : 0;
  await print(outcome, json);
}

claimOutput();
void main().catch(fail).then(exit);
