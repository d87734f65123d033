import { once } from 'node:events';
import type { Server } from 'node:http';
import type { AddressInfo } from 'node:net';

const DEFAULT_PORT = 3000;

/** Listens on loopback, and returns the address. Only the default port gives way to a free one. */
export async function listen(server: Server, port: string | undefined): Promise<string> {
  if (port && !(/^\d+$/.test(port) && Number(port) <= 65_535)) {
    throw new Error(`PORT is "${port}". Set it to a number up to 65535, or to 0 for any free port.`);
  }
  try {
    await once(server.listen(Number(port || DEFAULT_PORT), '127.0.0.1'), 'listening');
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== 'EADDRINUSE') throw error;
    if (!port) return listen(server, '0');
    throw new Error(`PORT ${port} is taken. Set another, or 0 for any free port.`, { cause: error });
  }
  return `http://127.0.0.1:${(server.address() as AddressInfo).port}`;
}
