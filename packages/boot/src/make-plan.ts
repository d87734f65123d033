import type { Image, PlanSlot } from '#image';
import {
  assumeProgram,
  checkChangedOutputs,
  openProgram,
  programWithoutProject,
  type Caller,
  type Program,
} from '#loading';
import { summarize, type SourceModule, type TypeDeclaration } from '#model';
import type { Analysis, PlanningRequest } from '#planning';
import { createVocabulary } from '#resolution';
import type { Planner } from '#runtime';
import type { Inspection } from './inspect.js';
import { assemble, type Planned } from './launch.js';
import { loadPlanning } from './load-planning.js';
import { count } from './report/entries.js';
import { deploymentError, emitWarnings } from './report/problem-report.js';
import { programOptions, type Setup } from './setup.js';
import { storedForm } from './stored-plan/store.js';

const NO_FILES = { found: 0, parsed: 0 };

/** The program that has asked for the boot or, for tools, the files that one is assumed to have evaluated. */
export type ProgramSource =
  | { readonly caller: Caller }
  | { readonly evaluated?: ReadonlySet<string> | undefined };

/** Reads the discovered modules into a vocabulary, and finds the program among them. */
export function readProject(
  setup: Setup,
  image: Image | undefined,
  source: ProgramSource,
  planner: Planner,
): PlanningRequest {
  const { findings, settings } = setup;
  if (!image)
    return requestFor(setup, programWithoutProject(findings, settings['resolution.cacheSize']), [], planner);
  const { modules } = image;
  const workspace = { ...createVocabulary(), findings };
  findings.problems.push(...image.problems);
  for (const {
    problems = [],
    annotations = [],
    types = [],
    referencedOnly,
    omission = 'excluded',
  } of modules) {
    for (const problem of problems) findings.problems.push(problem);
    for (const annotation of annotations) workspace.annotations.add(annotation);
    for (const type of types) workspace.types.add(referencedOnly ? { ...type, omission } : type);
  }
  for (const { augments } of modules)
    if (augments) for (const each of augments) workspace.types.augment(each);
  // An application of another framework may add Sinter before it has its first bean.
  if (findings.problems.length === 0 && !(setup.framework && image.files.found > 0))
    reportEmptiness(setup, image);
  const program =
    'caller' in source
      ? openProgram(image, workspace, summarize(modules), source.caller, programOptions(setup))
      : assumeProgram(image, workspace, summarize(modules), source.evaluated, programOptions(setup));
  return requestFor(setup, program, modules, planner);
}

export function requestFor(
  setup: Setup,
  program: Program,
  modules: readonly SourceModule[],
  planner: Planner,
): PlanningRequest {
  let root = setup.parent;
  while (root?.parent) root = root.parent;
  return {
    ...setup,
    program,
    modules,
    storesState: (root ?? setup.options).sessionStore?.storesState ?? false,
    openContainer: (plan) => assemble(setup, program, plan, planner),
  };
}

/** Works the plan out, and offers it to `slot`. Throws if the application has problems. */
export async function makePlan(
  setup: Setup,
  request: PlanningRequest,
  image?: Image,
  slot?: PlanSlot,
): Promise<Planned> {
  const { options, root, findings, stopwatch } = setup;
  const { program } = request;
  const { analyse, toPlan } = await stopwatch.time('define', loadPlanning);
  if (image?.changedOutputs?.length)
    await checkChangedOutputs(program, image.changedOutputs, image.layout.root);
  // The planner's problems would only follow from the stale index.
  if (findings.problems.some(({ code }) => code.startsWith('stale-')))
    throw deploymentError(findings.problems, root);

  const earlierWarnings = findings.warnings.length;
  const analysis = await analyse(request);
  options.probe?.monitor.analysed(inspectionOf(setup, request, analysis, image));
  emitWarnings(findings.warnings, root);
  if (findings.problems.length > 0) throw deploymentError(findings.problems, root, analysis.discovered);

  const { extensions } = analysis;
  const bound = await stopwatch.time('cleanup', () => toPlan(analysis, setup.parent?.plan));
  const encode = (): Uint8Array[] | undefined =>
    storedForm(setup, image!, program, analysis, bound, findings.warnings.slice(earlierWarnings));
  if (slot && !extensions?.runOnEachBoot) await stopwatch.time('plan', () => slot.offer(encode));
  return { ...bound, program, origin: 'made', files: image?.files ?? NO_FILES, extensions };
}

export function inspectionOf(
  setup: Setup,
  { program, modules }: PlanningRequest,
  analysis: Analysis,
  image: Image | undefined,
): Inspection {
  const { root, imageSource, settings, origins, findings, stopwatch, executor } = setup;
  const files = image?.files ?? NO_FILES;
  return {
    ...analysis,
    root,
    imageSource,
    settings,
    origins,
    findings,
    stopwatch,
    timings: executor.timings,
    program,
    image,
    modules,
    files,
  };
}

/** An empty container is nearly always a mistake in the set-up, which the first lookup would not explain. */
function reportEmptiness({ options, settings, findings }: Setup, { files, modules, layout }: Image): void {
  const { classes = [], beans = [], extensions = [] } = options;
  const mayGiveBeans = (type: TypeDeclaration): boolean =>
    type.kind === 'class' &&
    (settings['discovery.mode'] === 'all' || (type.annotations ?? type.members) !== undefined);
  if (files.found === 0 && classes.length === 0) {
    findings.problem(
      'no-sources',
      `There is no TypeScript source and no index in ${layout.root}.\n` +
        'To deploy without sources, run "sinter index" after the build, and ship the file that it writes. ' +
        'Otherwise check root, the include of tsconfig.json and discovery.exclude, or pass discovery: false.',
    );
  } else if (
    classes.length + beans.length + extensions.length === 0 &&
    !modules.some(({ types }) => types?.some(mayGiveBeans))
  ) {
    findings.problem(
      'no-beans',
      `There is no bean in the ${count(files.found, 'source')} of ${layout.root}, and none was passed in.\n` +
        'Give a class a scope, such as @ApplicationScoped. If one has, check root, the include of tsconfig.json and discovery.exclude.',
    );
  }
}
