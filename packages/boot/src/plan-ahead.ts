// Plans that are made before there is a program, for the portable index and for bundles.
import { DeploymentError } from '#api';
import type { IndexPlanner } from '#discovery';
import { openUnbuiltWiring, packPlan, type Image, type EmbeddedProject, type PackedPlan } from '#image';
import { assumeProgram, type Program } from '#loading';
import { Annotations, environmentMatches, hasBootExtension, summarize, type Environment } from '#model';
import type { Analysis } from '#planning';
import { Findings } from '#resolution';
import { findFramework, type Frameworks } from './find-framework.js';
import type { Inspection } from './inspect.js';
import { plannerFor } from './later-planning.js';
import { loadPlanning } from './load-planning.js';
import { readProject } from './make-plan.js';
import { discoverySettings, programOptions, withSetup, type Setup } from './setup.js';
import { BUILD } from './stored-plan/premises.js';
import { evaluatedWith, storedForm } from './stored-plan/store.js';

/** An index holds plans for this many entry points and environments. Each makes it larger and slower to open. */
const MAX_PLANS = 4;
/** The index does not depend on the environment that it is written in. It is planned for these. */
const ENVIRONMENTS = [{ NODE_ENV: 'production' }, {}];

/** The files that call `createContainer`, and those that import one of them. */
export function bootingFiles(image: Image): string[] {
  const boots = image.modules.filter((module) => module.boots).map(({ file }) => file);
  return [...boots, ...image.importersOf(boots).keys()];
}

/** Analyses the image for a program that has evaluated the `evaluated` files. */
type Analyser = (setup: Setup, image: Image, evaluated: ReadonlySet<string>) => Promise<[Program, Analysis]>;

const analyseAnew: Analyser = async (setup, image, evaluated) => {
  const request = readProject(setup, image, { evaluated }, plannerFor(setup));
  return [request.program, await loadPlanning().analyse(request)];
};

/** Takes the graph from an inspection of the whole project, of which a bundle's image is the part that is shipped. */
function analyserFrom(inspection: Inspection): Analyser {
  return async (setup, image, evaluated) => {
    const workspace = { ...inspection.program.workspace, findings: setup.findings };
    for (const type of image.modules.flatMap(({ types = [] }) => types))
      if (type.kind === 'class' && type.omitted)
        Object.assign(workspace.types.getClass(type.id) ?? {}, { omitted: true });
    const program = assumeProgram(
      image,
      workspace,
      summarize(image.modules),
      evaluated,
      programOptions(setup),
    );
    return [program, inspection.forProgram(program)];
  };
}

/**
 * The plan of a boot that passes nothing in, in a program that has evaluated the `evaluated` files. There is none if
 * such a boot would have a problem, or an extension that runs on each boot. Any other boot finds that the premises differ, and plans anew.
 */
async function planAhead(
  configured: Setup,
  image: Image,
  evaluated: ReadonlySet<string>,
  frameworks: Frameworks,
  analyse: Analyser = analyseAnew,
): Promise<PackedPlan[]> {
  if (!configured.settings['bootstrap.storePlan'] || image.modules.some(hasBootExtension)) return [];
  const setup = { ...configured, findings: new Findings(), framework: findFramework(image, frameworks) };
  const [program, analysis] = await analyse(setup, image, evaluated);
  const { problems, warnings } = setup.findings;
  if (problems.length > 0) return [];
  const sections = storedForm(setup, image, program, analysis, loadPlanning().toPlan(analysis), warnings);
  return sections
    ? [{ build: BUILD, excluded: image.excluded, sections: sections.map((bytes) => () => ({ bytes })) }]
    : [];
}

/** A string that is equal for environments in which each `@IfEnv` decides alike. */
function outcomesIn(environment: Environment, { modules }: Image): string {
  const classes = modules.flatMap(({ types = [] }) => types.filter((type) => type.kind === 'class'));
  return [
    ...classes
      .flatMap((type) => [type, ...(type.members ?? [])])
      .flatMap(({ annotations }) => annotations ?? []),
    ...modules.flatMap(({ annotations = [] }) => annotations.flatMap(({ includes }) => includes ?? [])),
  ]
    .filter(({ id }) => id === Annotations.IfEnv)
    .map(({ members }) => Number(environmentMatches((members?.value as string) ?? '', environment)))
    .join('');
}

/**
 * Plans for each of the `programs`, in the build's own environment and in the usual ones where those make a difference.
 * The first plan is made from `inspection`, if there is one, which is of no use afterwards.
 */
export function planForBundle(
  root: string,
  project: EmbeddedProject,
  programs: readonly ReadonlySet<string>[],
  frameworks: Frameworks,
  inspection: Inspection | undefined,
): Promise<PackedPlan[]> {
  return withSetup({ root }, async (setup) => {
    let analyser = inspection && analyserFrom(inspection);
    const plans: PackedPlan[] = [];
    for (const evaluated of programs) {
      const image = openUnbuiltWiring(project, root, discoverySettings(setup.settings));
      const environments = new Map(
        [process.env, ...ENVIRONMENTS].map((each) => [outcomesIn(each, image), each]),
      );
      for (const environment of environments.values()) {
        plans.push(...(await planAhead({ ...setup, environment }, image, evaluated, frameworks, analyser)));
        analyser = undefined;
      }
    }
    return plans;
  });
}

/** Plans for each entry point that leads to a boot. */
export function indexPlanner(root: string, frameworks: Frameworks): IndexPlanner {
  const plan = async (setup: Setup, open: Parameters<IndexPlanner>[0]): Promise<PackedPlan[]> => {
    const plans = new Map<string, PackedPlan[]>();
    for (const environment of ENVIRONMENTS) {
      const image = await open({ ...discoverySettings(setup.settings), environment });
      const withClasses = image.modules.filter(({ types }) =>
        types?.some((type) => type.kind === 'class' && type.annotations),
      );
      const booting = bootingFiles(image);
      for (const entry of booting.filter((file) => image.importersOf([file]).size === 0)) {
        const evaluated = evaluatedWith(image, [entry]);
        const kind = JSON.stringify([
          image.excluded,
          outcomesIn(environment, image),
          withClasses.map(({ file }) => file).filter((file) => evaluated.has(file)),
        ]);
        if (!plans.has(kind) && plans.size < MAX_PLANS)
          plans.set(kind, await planAhead({ ...setup, environment }, image, evaluated, frameworks));
      }
    }
    return [...plans.values()].flat().map(packPlan);
  };
  return (open) =>
    withSetup({ root }, (setup) => plan(setup, open), {}).catch((error: unknown) => {
      // The deployed app may be given valid settings in place of the file's.
      if (error instanceof DeploymentError) return [];
      throw error;
    });
}
