import type { SourceModule } from '#model';

/** A module as a released portable index or wiring module may hold it. */
type ReleasedModule = SourceModule & { readonly inNest?: true };

/** Translates the keys that earlier releases wrote into those of today's model. */
export function upgradeModule(module: ReleasedModule): SourceModule {
  if (!module.inNest) return module;
  const { inNest: _, ...others } = module;
  return { ...others, framework: 'nestjs' };
}
