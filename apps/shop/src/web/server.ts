import { once } from 'node:events';
import type { Server } from 'node:http';
import type { AddressInfo } from 'node:net';

const DEFAULT_PORT = 3000;
const GRACE_MILLISECONDS = 3000;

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

/** Takes no more requests, and gives those under way a moment to finish. */
export async function drain(server: Server): Promise<void> {
  const deadline = setTimeout(() => server.closeAllConnections(), GRACE_MILLISECONDS);
  await once(server.close(), 'close');
  clearTimeout(deadline);
}
