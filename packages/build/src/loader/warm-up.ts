import type * as Boot from '#boot';

export type Sinter = Pick<typeof Boot, 'ApplicationScoped' | 'createContainer' | 'embedWiring' | 'Inject'>;

/** The variable whose presence makes a run a warm-up. Its value is the file for the `StartRecord`. */
export const WARM_UP = 'SINTERBUILD_WARM_UP';

/** What the app does this long after its boot still belongs to its start. */
const AFTER_BOOT = 500;
/** An app without a container that has opened no port is taken to have started after this long. */
const WITHOUT_SIGN = 10_000;

/** Under `sinter build --warm-up`, ends the process once the app has started, and calls `save` as it ends. */
export function warmUp(hasContainer: boolean, save: (recordFile: string) => void): boolean {
  const recordFile = process.env[WARM_UP];
  if (recordFile === undefined) return false;
  delete process.env[WARM_UP];
  process.on('exit', () => save(recordFile));
  const endAfter = (delay: number): void => void setTimeout(() => process.exit(), delay).unref();
  process.getBuiltinModule('node:diagnostics_channel').subscribe('sinter:boot:phase', (message) => {
    if ((message as { phase: string }).phase === 'start') endAfter(AFTER_BOOT);
  });
  const { prototype } = process.getBuiltinModule('node:net').Server;
  const listen = Reflect.get(prototype, 'listen') as Function;
  // A container may boot after a port for health checks has been opened, so its boot is the sign where there is one.
  prototype.listen = function (this: typeof prototype, ...args: unknown[]) {
    this.once('listening', () => endAfter(hasContainer ? WITHOUT_SIGN : AFTER_BOOT));
    return Reflect.apply(listen, this, args) as typeof prototype;
  };
  if (!hasContainer) endAfter(WITHOUT_SIGN);
  return true;
}

/** Runs what Sinter runs in any boot, so that V8 has compiled it. The app's modules are kept out of reach. */
export async function rehearseBoot(
  { ApplicationScoped, createContainer, embedWiring, Inject }: Sinter,
  wiring: object,
): Promise<void> {
  process.removeAllListeners('warning');
  embedWiring({ ...wiring, loaders: () => undefined });
  // It gets as far as the first module.
  await createContainer({ bootstrap: { loading: 'eager' } }).catch(() => {});

  class Used {
    use(): void {}
  }
  class User {
    constructor(readonly used: Used) {}
  }
  for (const type of [Used, User]) ApplicationScoped(type);
  Inject(Used)(User);
  const container = await createContainer({ discovery: false, classes: [Used, User] }).catch(() => undefined);
  container?.get<User>('User').used.use();
}
