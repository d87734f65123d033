// Probe as the settings switch it on. Its package builds on this one, so it is loaded by its path, and only then.
import { createRequire } from 'node:module';
import { resolve } from 'node:path';
import { patternOf } from '#resolution';
import type { ProbeHandle } from './configuration/configuration.js';
import type { Setup } from './setup.js';

interface Probe extends ProbeHandle {
  listen(port: number, options: { unref: boolean }): Promise<string>;
  export(path: string): Promise<void>;
}

/** Runs a boot with the probe that the settings ask for, if they do, and if the program has passed none. */
export async function withConfiguredProbe<R>(setup: Setup, boot: (setup: Setup) => Promise<R>): Promise<R> {
  const { settings, options, findings, environment, root } = setup;
  const file = settings['probe.export'];
  const isWanted = !options.probe && (settings.probe || file !== undefined);
  if (isWanted && !setup.imageSource.hasTools) {
    findings.warning(
      'probe-unavailable',
      'Probe is switched on, but a bundle does not hold it.\nRun the app unbundled.',
    );
    return boot(setup);
  }
  if ((isWanted || options.probe) && environment.NODE_ENV === 'production') {
    const message =
      'Probe is on, and NODE_ENV is production. It slows the app, and shows its inside to every user of the machine.\nTurn it off.';
    findings.warning('probe-in-production', message);
  }
  if (!isWanted) return boot(setup);

  const probe = createProbe(setup);
  // The app works without its view, so a failure of that is only told.
  const report = (error: unknown): void => process.emitWarning(error as Error);
  const write = (): Promise<void> | undefined =>
    file === undefined ? undefined : probe.export(resolve(root ?? '.', file)).catch(report);
  const booted = await boot({ ...setup, options: { ...options, probe } }).finally(write);
  if (settings.probe)
    await probe
      .listen(settings['probe.port'], { unref: true })
      .then((url) => void process.stderr.write(`Sinter Probe is at ${url}\n`), report);
  return booted;
}

function createProbe({ settings }: Setup): Probe {
  const { probe } = createRequire(import.meta.url)('../../probe/dist/index.js') as {
    probe: (options: object) => Probe;
  };
  return probe({
    invocations: settings['probe.invocations'],
    excludeCalls: [patternOf(settings['probe.excludeCalls']) ?? []].flat(),
    excludeEvents: [patternOf(settings['probe.excludeEvents']) ?? []].flat(),
    accessors: settings['probe.accessors'],
    values: settings['probe.values'],
  });
}
