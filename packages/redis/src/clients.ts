// The Redis clients that Sinter can use, each behind one small interface.
import { SinterError } from '#api';

/** A connected client of `redis` 4 to 6 or of `ioredis`: for one server, for Sentinel or for a cluster. */
export type RedisClient =
  | { readonly isReady: boolean; sendCommand(...args: never[]): unknown }
  | { readonly isOpen: boolean; sendCommand(...args: never[]): unknown }
  | { readonly status: string; eval(...args: never[]): unknown };

export interface Driver {
  readonly isCluster: boolean;
  isReady(): boolean;
  /** The client puts its own key prefix, if it has one, before `key`. */
  evaluate(script: string, key: string, args: string[], signal: AbortSignal): Promise<unknown>;
}

/** All that any of them may have. */
interface AnyClient {
  readonly isReady?: boolean;
  readonly isOpen?: boolean;
  readonly status?: string;
  readonly isCluster?: boolean;
  sendCommand(...args: unknown[]): Promise<unknown>;
  eval(...args: unknown[]): Promise<unknown>;
  withCommandOptions?(options: object): AnyClient;
}

export function driverFor(given: RedisClient): Driver {
  const client = given as AnyClient | undefined;
  if (typeof client?.status === 'string' && typeof client.eval === 'function') return forIoredis(client);
  if (typeof client?.sendCommand === 'function' && typeof (client.isReady ?? client.isOpen) === 'boolean')
    return forNodeRedis(client);
  throw new SinterError(
    'invalid-argument',
    'redisSessions() needs a Redis client.\nPass one of ioredis, or what createClient(), createSentinel() or createCluster() from "redis" returned, and await connect().',
  );
}

function forIoredis(client: AnyClient): Driver {
  return {
    isCluster: client.isCluster === true,
    isReady: () => client.status === 'ready',
    evaluate: (script, key, args) => client.eval(script, 1, key, ...args),
  };
}

function forNodeRedis(client: AnyClient): Driver {
  const isCluster = 'masters' in client;
  return {
    isCluster,
    isReady: () => client.isReady ?? client.isOpen!,
    evaluate(script, key, args, signal) {
      if (client.withCommandOptions)
        return client
          .withCommandOptions({ abortSignal: signal, typeMapping: {} })
          .eval(script, { keys: [key], arguments: args });
      // Version 4 has no key prefix, and another name for the signal.
      const command = [['EVAL', script, '1', key, ...args], { signal, abortSignal: signal, typeMapping: {} }];
      return client.sendCommand(...(isCluster ? [key, false] : []), ...command);
    },
  };
}
