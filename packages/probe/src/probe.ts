import { once } from 'node:events';
import { mkdir, writeFile } from 'node:fs/promises';
import type { Server } from 'node:http';
import type { AddressInfo } from 'node:net';
import { dirname } from 'node:path';
import { inspect } from 'node:util';
import { SinterError } from '#api';
import type { BootMonitor } from '#boot';
import type { Model } from './data.js';
import { pageDocument } from './document.js';
import { readOptions, type ProbeOptions } from './options.js';
import { Recorder } from './recording/recorder.js';
import { createProbeServer } from './server.js';

/** The development view of one container. */
export interface Probe {
  /** Serves the page on 127.0.0.1 until the container closes, and gives its URL. Default: any free port. With `unref`, the server does not keep the process alive. */
  listen(port?: number, options?: { unref?: boolean }): Promise<string>;
  /** Writes the page, as it is at this moment, to one HTML file that needs no server. */
  export(path: string): Promise<void>;
  /** Stops serving. Closing the container does this too. */
  close(): Promise<void>;
  /** For the container. */
  readonly monitor: BootMonitor;
}

/**
 * Makes a view of the container that it is passed to. It slows that container, so it is for development.
 *
 * @example
 * ```ts
 * const view = probe({ exclude: [/Logger/] });
 * const container = await createContainer({ root: import.meta.url, probe: view });
 * console.log(await view.listen());
 * ```
 */
export function probe(options: ProbeOptions = {}): Probe {
  const servers = new Set<Promise<Server>>();
  let containerClosed = false;
  const recorder = new Recorder(readOptions(options), () => ((containerClosed = true), close()));

  function model(): Model {
    if (recorder.model) return recorder.model;
    throw new SinterError(
      'probe-unavailable',
      'Probe has nothing to show yet.\nFirst await createContainer({ probe: view }).',
    );
  }

  async function close(): Promise<void> {
    const started = await Promise.allSettled(servers);
    servers.clear();
    recorder.records.url = undefined;
    for (const each of started) {
      if (each.status === 'rejected') continue;
      await new Promise((resolve) => each.value.close(resolve).closeAllConnections());
    }
  }

  async function serve(port: number): Promise<Server> {
    const server = createProbeServer(recorder);
    await once(server.listen(port, '127.0.0.1'), 'listening').catch((cause: NodeJS.ErrnoException) => {
      const reason = cause.code === 'EADDRINUSE' ? 'it is taken' : cause.message;
      throw new SinterError(
        'probe-unavailable',
        `Probe cannot listen on port ${port}: ${reason}.\nName another, or none for any free port.`,
        { cause },
      );
    });
    return server;
  }

  return {
    monitor: recorder,
    close,
    async listen(port = 0, { unref = false } = {}) {
      if (!Number.isInteger(port) || port < 0 || port > 65_535)
        throw new SinterError(
          'invalid-argument',
          `Probe's port is ${inspect(port)}. It must be a whole number up to 65535.`,
        );
      model();
      if (containerClosed)
        throw new SinterError(
          'container-closed',
          'Probe cannot listen: its container is closed.\nUse export() to see what it recorded.',
        );
      const server = serve(port);
      servers.add(server);
      if (unref) (await server).unref().on('connection', (socket) => socket.unref());
      return (recorder.records.url = `http://127.0.0.1:${((await server).address() as AddressInfo).port}/`);
    },
    async export(path) {
      const { html } = pageDocument({ model: model(), activity: recorder.activity() });
      try {
        await mkdir(dirname(path), { recursive: true });
        await writeFile(path, html);
      } catch (cause) {
        throw new SinterError(
          'probe-unavailable',
          `Probe cannot write ${path}: ${(cause as Error).message}.\nName a file that may be written.`,
          { cause },
        );
      }
    },
  };
}
