// What a stored plan holds, and when it is valid.
import type { Discovery, PlanSlot } from '#discovery';
import type { AnnotationDeclaration, Bean, Candidate, Problem, TypeDeclaration, TypeId } from '#model';
import type { Given } from '../boot/given.js';
import type { ModuleFacts, Program } from '../boot/program.js';
import type { Knowledge } from '../boot/sources.js';
import type { Boot, Setup } from '../boot/state.js';
import type { Report } from '../container.js';
import type { Wiring } from '../engine.js';
import type { EncodedGraph, Reference, TableReference } from './graph-format.js';

/** A hash of the code of this package and of those below it, which its build writes in. */
declare const SINTER_BUILD: string;

/** The first of a plan's three sections, as JSON. The others are the graph's `words` and `starts`. */
export interface Head extends Pick<EncodedGraph, 'leaves' | 'shapes'> {
  /** See `premisesOf`. */
  readonly premises: string;
  readonly littleEndian: boolean;
  readonly counts: Report['beans'];
  readonly warnings: readonly Problem[];
  readonly annotations: readonly AnnotationDeclaration[];
  readonly facts: Reference<ModuleFacts>;

  readonly typesById: TableReference<TypeDeclaration>;
  readonly typesByFile: TableReference<TypeId[]>;
  readonly typesByName: TableReference<TypeId[]>;

  readonly candidates: Reference<readonly Candidate[]>;
  readonly candidatesByType: TableReference<readonly Candidate[]>;
  readonly candidatesByName: TableReference<readonly Candidate[]>;

  readonly beans: Reference<readonly Bean[]>;
  readonly disabled: Reference<ReturnType<Wiring['disabled']>>;
  readonly ranking: Reference<ReturnType<Wiring['ranking']>>;
  /** What every boot needs at once. */
  readonly start: Reference<Pick<Wiring, 'outline' | 'observers' | 'wrappers'>>;
  /** The built-in ones, then the program's. */
  readonly synthetics: Reference<readonly Bean[]>;
  /** The beans that the model alone cannot vouch for: the program had handed their classes over, or they have mixins. */
  readonly handedOver: Reference<readonly Bean[]>;
}

export const SECTION_COUNT = 3;
/** A bundle may run on another kind of machine than built it. */
export const LITTLE_ENDIAN = new Uint8Array(Uint16Array.of(1).buffer)[0] === 1;

/** The settings that act on how a plan is made or run, and not on what it is. Some depend on the machine. */
const BESIDE_THE_PLAN =
  /^(?:executor\.|conversation\.|proxy\.|resolution\.|bootstrap\.(?:concurrentDeployment|preloaderThreadPoolSize|loading)$)/;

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
  { options, settings }: Setup,
  discovery: Discovery | undefined,
  program: Program,
): PlanSlot | undefined {
  // Probe shows the analysis itself.
  if (!settings['bootstrap.storePlan'] || options.probe || options.extensions?.length) return undefined;
  const { classes, staticInjection, beans, contexts } = options;
  const types = beans
    ?.flatMap((bean) => bean?.types)
    .filter((key) => typeof key === 'string' || typeof key === 'function');
  const kind = [
    decisive(settings),
    byName([program.imported, classes, staticInjection, types]),
    contexts?.length,
  ];
  return discovery?.planSlot?.(SINTER_BUILD, JSON.stringify(kind));
}

/** All that a plan follows from, besides the model and Sinter's code. */
export function premisesOf(
  { settings, options, sources }: Boot<Knowledge>,
  listed: Iterable<TypeId>,
  { statics, enablement, synthetics, contexts }: Given,
): string {
  return JSON.stringify(
    [
      decisive({ ...settings, ...enablement }),
      [...sources.imported].sort(),
      [...sources.booting],
      sources.files.found > 0,
      [...listed],
      statics,
      [...synthetics.keys()],
      [...contexts.keys()],
      options.sessionStore?.storesState ?? false,
    ],
    (_, value: unknown) => (typeof value === 'number' && !Number.isFinite(value) ? `${value}` : value),
  );
}
