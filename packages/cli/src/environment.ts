import { parseEnv } from 'node:util';
import { readTextFile } from '#discovery';
import { UsageError, type Invocation, type Option } from './command.js';

export const ENVIRONMENT_OPTIONS: Readonly<Record<string, Option>> = {
  env: {
    value: 'NAME=value',
    summary: "Sets a variable, or with '!NAME' removes one. It may be repeated.",
    repeats: true,
  },
  // Node takes --env-file for its own, wherever it stands.
  dotenv: {
    value: 'file',
    summary: 'Sets the variables of a .env file, before those of --env.',
    repeats: true,
  },
};

/** Changes this process's variables, so that conditions, settings and extensions all see the same. */
export function enterEnvironment({ lists }: Invocation): void {
  for (const file of lists.dotenv ?? []) {
    try {
      Object.assign(process.env, parseEnv(readTextFile(file)));
    } catch (error) {
      throw new UsageError(`--dotenv ${file} cannot be read: ${(error as Error).message}`);
    }
  }
  for (const entry of lists.env ?? []) {
    const [, removed, name, value] = /^(?:!([^\s=]+)|([^\s=!]+)=(.*))$/s.exec(entry) ?? [];
    if (removed !== undefined) delete process.env[removed];
    else if (name !== undefined) process.env[name] = value;
    else throw new UsageError(`--env is "${entry}". Write NAME=value, or '!NAME'.`);
  }
}
