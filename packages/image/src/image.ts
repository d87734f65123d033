// An image is what the tools hand to the runtime: the model, the plans, and the way to the classes. The cache, the portable
// index and a wiring each keep one. Whoever holds an `Image` cannot tell which of them it came from.
import type { Problem, ProjectFiles, Section, SourceModule } from '#model';
import { findImporters, readImportGraph } from './import-graph.js';
import { upgradeModule } from './released/modules.js';

/** The place for the plan of one kind of boot, over one model. */
export interface PlanSlot {
  /** The sections of each sound plan of this model. */
  read(): Iterable<Section[]>;
  /** Calls `encode` only if the plan is worth storing, and can be stored. */
  offer(encode: () => readonly Uint8Array[] | undefined): void;
}

export interface Image extends ProjectFiles {
  /** Sorted by file, and the caller's to keep. Files with nothing to say are left out. Decoded when first read. */
  readonly modules: readonly SourceModule[];
  /** The project's problems. A file's own are on its module. */
  readonly problems: readonly Problem[];
  readonly warnings: readonly Problem[];
  /** The absolute paths of the files and directories that it was made from. */
  inputs(): string[];
  /** `found` counts the sources. `parsed` also counts files that are only read because a source refers to them. */
  readonly files: { found: number; parsed: number };
  /** The files that conditions leave out of a model which was made ahead. */
  readonly excluded: readonly string[];
  /** Milliseconds. */
  readonly phases: { scan: number; link: number };
  /** Where that `build` of Sinter finds the plans of one `kind` of boot. Undefined if there is no such place. */
  planSlot(build: string, kind: string): PlanSlot | undefined;
}

/** What the cache, the portable index and a wiring each read from their own format. `openImage` does the rest. */
export interface ImageContent extends Pick<
  ProjectFiles,
  'layout' | 'bundle' | 'changedOutputs' | 'staleness'
> {
  modules(): SourceModule[];
  readonly found: number;
  readonly problems?: readonly Problem[];
  readonly warnings?: readonly Problem[];
  /** How the files import each other. The numbers in `importers` and `needs` are positions in `files`. */
  readonly graph?: { readonly files: readonly string[]; readonly importers: Buffer; needs?(): number[][] };
  /** The files that it has, and that this boot's exclusions leave out. A scan has never read such files. */
  readonly excluded?: readonly string[];
  readonly planSlot: Image['planSlot'];
  readonly inputs?: Image['inputs'];
  /** Set if this boot has scanned. `at` is when that ended, by `performance.now()`. */
  readonly scan?: { readonly parsed: number; readonly at: number } | undefined;
}

export function openImage(content: ImageContent, startedAt: number): Image {
  const {
    layout,
    bundle,
    changedOutputs,
    found,
    problems = [],
    excluded = [],
    staleness,
    planSlot,
    scan,
  } = content;
  const { files = [], importers = Buffer.from('[]') } = content.graph ?? {};
  const scannedAt = scan?.at ?? performance.now();
  let modules: SourceModule[] | undefined;
  return {
    get modules() {
      return (modules ??= withoutExcluded(content).map(upgradeModule));
    },
    layout,
    bundle,
    changedOutputs,
    staleness,
    problems,
    warnings: content.warnings ?? [],
    inputs: () => content.inputs?.() ?? [],
    excluded,
    files: { found: found - excluded.length, parsed: scan?.parsed ?? 0 },
    phases: { scan: scannedAt - startedAt, link: performance.now() - scannedAt },
    importersOf: (targets) => findImporters(importers, files, targets),
    importGraph: () => readImportGraph(importers, files),
    planSlot,
  };
}

/** As in a scan, an excluded file stays, without its beans, only if another file may need its declarations. */
function withoutExcluded(content: ImageContent): SourceModule[] {
  const excluded = new Set(content.excluded);
  if (excluded.size === 0) return content.modules();
  const { files = [] } = content.graph ?? {};
  const needs = content.graph?.needs?.();
  const reached = new Set(files.flatMap((file, number) => (excluded.has(file) ? [] : [number])));
  for (const number of reached) for (const needed of needs?.[number] ?? []) reached.add(needed);
  const isNeeded = new Set([...reached].map((number) => files[number]));
  return content.modules().flatMap((module): SourceModule | [] => {
    if (!excluded.has(module.file)) return module;
    return !needs || isNeeded.has(module.file)
      ? {
          ...module,
          lookups: undefined,
          valueUses: undefined,
          keyUses: undefined,
          problems: undefined,
          referencedOnly: true,
        }
      : [];
  });
}
