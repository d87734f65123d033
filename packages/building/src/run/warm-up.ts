import type * as Boot from '#boot';

export type Sinter = Pick<typeof Boot, 'ApplicationScoped' | 'createContainer' | 'embedWiring' | 'Inject'>;

export const WARM_UP = 'SINTERBUILD_WARM_UP';

/** Under `sinter build --warm-up`, ends the process once the app has started, and calls `save` as it ends. */
export function warmUp(save: () => void): boolean {
  if (process.env[WARM_UP] === undefined) return false;
  delete process.env[WARM_UP];
  process.on('exit', save);
  const { subscribe } = process.getBuiltinModule('node:diagnostics_channel');
  subscribe('sinter:boot:phase', (message) => {
    // What the app does right after its boot belongs to its start.
    if ((message as { phase: string }).phase === 'start') setTimeout(() => process.exit(), 500).unref();
  });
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
