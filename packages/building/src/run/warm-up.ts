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
