import type { Run } from '#build';
import { UsageError, type Command, type Invocation } from '../command.js';
import { develop } from '../dev/develop.js';
import { entryPath } from '../entry.js';
import { ENVIRONMENT_OPTIONS } from '../environment.js';

export const devCommand: Command = {
  name: 'dev',
  operands: ['entry'],
  runsEntry: true,
  summary: 'Runs the app from source, with the arguments after --, and restarts it on each change.',
  options: {
    inspect: {
      value: '[host:]port',
      optional: true,
      summary: "Opens Node's inspector in the app. Default: port 9229.",
    },
    'inspect-brk': { value: '[host:]port', optional: true, summary: 'The same, and waits for a debugger.' },
    ...ENVIRONMENT_OPTIONS,
  },
  run: (invocation) =>
    develop(invocation.root, {
      entry: entryPath(invocation.operands[0]!),
      args: invocation.rest,
      inspect: inspectorOf(invocation),
    }),
};

function inspectorOf({ options }: Invocation): Run['inspect'] {
  const name = ['inspect-brk', 'inspect'].find((each) => options[each] !== undefined);
  if (name === undefined) return undefined;
  const given = options[name] === true ? '9229' : String(options[name]);
  const [, host, port] = /^(?:(.+):)?(\d{1,5})$/.exec(given) ?? [];
  if (!(Number(port) < 2 ** 16)) throw new UsageError(`--${name} is "${given}". Write a port, or host:port.`);
  return { host: host?.replace(/^\[|\]$/g, ''), port: Number(port), wait: name === 'inspect-brk' };
}
