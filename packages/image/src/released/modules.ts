// Adapters for the models that earlier releases stored.
import type { AnnotationRef, SourceModule } from '#model';

/** A module as a released portable index or wiring module may hold it. */
type ReleasedModule = SourceModule & { readonly inNest?: true };

/** Translates the keys that earlier releases wrote into those of today's model. */
export function upgradeModule(module: ReleasedModule): SourceModule {
  if (!module.inNest) return module;
  const { inNest: _, ...others } = module;
  return { ...others, framework: 'nestjs' };
}

/** The first release did not record other libraries' decorators, nor which qualifiers are written in a type. */
export function withUnknownsAllowed(module: SourceModule): SourceModule {
  const allow = <Part extends { annotations?: readonly AnnotationRef[]; parameters?: readonly object[] }>(
    part: Part,
  ): Part => ({
    ...part,
    annotations: part.annotations?.map((each) =>
      /^sinter-di:#(?!Named|Any|Default|Init|BeforeD|Destroyed)/.test(each.id)
        ? each
        : { ...each, inType: true },
    ),
    parameters: part.parameters?.map(allow),
  });
  const types = module.types?.map((type) =>
    type.kind === 'class'
      ? {
          ...type,
          hasOtherDecorators: true as const,
          parameters: type.parameters?.map(allow),
          members: type.members?.map(allow),
        }
      : type,
  );
  return { ...module, types };
}
