// When a stored plan fits a boot.
import { checksumOf, type Image, type PlanSlot } from '#image';
import { readInputs, readListedClass, type Caller, type Inputs, type Program } from '#loading';
import type { TypeId } from '#model';
import type { Setup } from '../setup.js';

/** A hash of the code of this package and of those below it, which its build writes in. */
declare const SINTER_BUILD: string;
export const BUILD: string = SINTER_BUILD;

/** The settings that do not change what the plan is. Those of discovery act through the model, which a plan is tied to. */
const BESIDE_THE_PLAN =
  /^(?:build\.|executor\.|conversation\.|proxy\.|probe|shutdown\.|resolution\.|image\.(?!mode$)|bootstrap\.(?:concurrentDeployment|preloaderThreadPoolSize|loading)$)/;

function decisive(settings: object): unknown[] {
  return Object.entries(settings).flatMap(([key, value]) =>
    BESIDE_THE_PLAN.test(key) ? [] : [key, byName(value)],
  );
}

/** Puts names in the place of classes, whose `toJSON`, if they have one, is not for us to call. */
function byName(value: unknown): unknown {
  if (Array.isArray(value)) return value.map(byName);
  if (typeof value !== 'function') return value;
  return typeof value.name === 'string' ? value.name : '';
}

/** Where a boot of this kind keeps its plan. Names tell kinds apart well enough, since the premises decide. */
export function slotOf(
  { options, settings, focus, framework }: Setup,
  image: Image,
  caller: Caller,
): PlanSlot | undefined {
  // Probe shows the analysis itself.
  if (!settings['bootstrap.storePlan'] || options.probe || options.extensions?.length || focus)
    return undefined;
  const { classes, staticInjection, beans, contexts } = options;
  const types = beans
    ?.flatMap((bean) => bean?.types)
    .filter((key) => typeof key === 'string' || typeof key === 'function');
  const kind = [
    decisive(settings),
    byName([caller.imported, classes, staticInjection, types]),
    contexts?.length,
    framework?.name,
  ];
  return image.planSlot(BUILD, JSON.stringify(kind));
}

/**
 * All that a plan follows from, besides the model and Sinter's code, and what the program passes in. Undefined if it
 * passes in a class that the plan has removed.
 */
export function premisesOf(
  setup: Setup,
  image: Image,
  program: Program,
  extensionFiles: readonly string[],
): { premises: string; inputs: Inputs } | undefined {
  try {
    const listed = new Set(setup.options.classes?.map((type) => readListedClass(program, type).id));
    const inputs = readInputs(program, setup.options, setup.settings);
    // The model has nothing of what an extension's methods do.
    const code = extensionFiles
      .flatMap((file) => program.loader.modules?.pathOf(file) ?? [])
      .map((path) => checksumOf(path));
    return { premises: describe(setup, image, program, listed, inputs) + code.join(), inputs };
  } catch {
    // A real fault comes up again in planning.
    return undefined;
  }
}

function describe(
  { settings, options, framework }: Setup,
  { files }: Image,
  { imported, booting, workspace }: Program,
  listed: Iterable<TypeId>,
  { statics, enablement, synthetics, contexts }: Inputs,
): string {
  return JSON.stringify(
    [
      decisive({ ...settings, ...enablement }),
      [...imported].sort(),
      // A module that waits for the boot matters only if it has classes.
      [...booting].filter(([file]) => workspace.types.classesIn(file).length > 0),
      files.found > 0,
      framework?.name,
      framework?.build,
      [...listed],
      statics,
      [...synthetics.keys()],
      [...contexts.keys()],
      options.sessionStore?.storesState ?? false,
    ],
    (_, value: unknown) => (typeof value === 'number' && !Number.isFinite(value) ? `${value}` : value),
  );
}
