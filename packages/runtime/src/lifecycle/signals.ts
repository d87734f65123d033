// The setting `shutdown.signals`. All containers that have it share the listeners, so that the process ends after the last.
import type { Engine } from '../engine.js';

const SIGNALS = ['SIGTERM', 'SIGINT'];
const engines = new Set<Engine>();

export function stopOnSignals(engine: Engine): void {
  if (engines.size === 0) for (const signal of SIGNALS) process.on(signal, stopProcess);
  engines.add(engine);
  engine.afterClose([() => engines.delete(engine) && engines.size === 0 && stopListening()]);
}

function stopListening(): void {
  for (const signal of SIGNALS) process.off(signal, stopProcess);
}

function stopProcess(): void {
  // A second signal ends the process at once.
  stopListening();
  closeAndExit(engines);
}

export function closeAndExit(running: Iterable<Engine>): void {
  const closing = [...running].map(async (engine) => {
    for (const server of engine.servers) if (server.listening) server.close();
    await engine.container.close().catch((error: unknown) => {
      engine.onError(error);
      process.exitCode = 1;
    });
  });
  // A turn later, so that warnings are printed.
  void Promise.all(closing).then(() => setImmediate(() => process.exit()));
}
