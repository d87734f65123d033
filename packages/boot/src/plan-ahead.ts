// Plans that are made before there is a program, for the portable index and for bundles.
import { DeploymentError } from '#api';
import {
  discover,
  packPlan,
  WIRING_VERSION,
  type Discovery,
  type EmbeddedProject,
  type IndexPlanner,
  type PackedPlan,
} from '#discovery';
import { Annotations, environmentMatches, hasBootExtension, type Environment } from '#model';
import { Findings } from '#resolution';
import { findFramework, type Frameworks } from './find-framework.js';
import { plannerFor } from './later-planning.js';
import { loadPlanning } from './load-planning.js';
import { readProject } from './make-plan.js';
import { discoverySettings, withSetup, type Setup } from './setup.js';
import { BUILD } from './stored-plan/premises.js';
import { evaluatedWith, storedForm } from './stored-plan/store.js';

/** An index holds plans for this many entry points and environments. Each makes it larger and slower to open. */
const MAX_PLANS = 4;
/** The index does not depend on the environment that it is written in. It is planned for these. */
const ENVIRONMENTS = [{ NODE_ENV: 'production' }, {}];

/** The files that call `createContainer`, and those that import one of them. */
export function bootingFiles(discovery: Discovery): string[] {
  const boots = discovery.modules.filter((module) => module.boots).map(({ file }) => file);
  return [...boots, ...discovery.importersOf(boots).keys()];
}

/**
 * The plan of a boot that passes nothing in, in a program that has evaluated the `evaluated` files. There is none if
 * such a boot would have a problem, or an extension that runs on each boot. Any other boot finds that the premises differ, and plans anew.
 */
async function planAhead(
  configured: Setup,
  discovery: Discovery,
  evaluated: ReadonlySet<string>,
  frameworks: Frameworks,
): Promise<PackedPlan[]> {
  if (!configured.settings['bootstrap.storePlan'] || discovery.modules.some(hasBootExtension)) return [];
  const { analyse, toPlan } = loadPlanning();
  const setup = {
    ...configured,
    findings: new Findings(),
    framework: findFramework(discovery, frameworks),
  };
  const request = readProject(setup, discovery, { evaluated }, plannerFor(setup));
  const analysis = await analyse(request);
  const { problems, warnings } = setup.findings;
  if (problems.length > 0) return [];
  const sections = storedForm(setup, discovery, request.program, analysis, toPlan(analysis), warnings);
  return sections
    ? [{ build: BUILD, excluded: discovery.excluded, sections: sections.map((bytes) => () => ({ bytes })) }]
    : [];
}

/** A string that is equal for environments in which each `@IfEnv` decides alike. */
function outcomesIn(environment: Environment, { modules }: Discovery): string {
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

/** Plans for the build's own environment and for the usual ones, where those make a difference. */
export function planForBundle(
  root: string,
  project: EmbeddedProject,
  evaluated: ReadonlySet<string>,
  frameworks: Frameworks,
): Promise<PackedPlan[]> {
  return withSetup({ root }, async (setup) => {
    const discovery = await discover(root, discoverySettings(setup.settings), setup.executor, {
      version: WIRING_VERSION,
      project,
      loaders: {},
    });
    const environments = new Map(
      [process.env, ...ENVIRONMENTS].map((each) => [outcomesIn(each, discovery), each]),
    );
    const plans: PackedPlan[] = [];
    for (const environment of environments.values())
      plans.push(...(await planAhead({ ...setup, environment }, discovery, evaluated, frameworks)));
    return plans;
  });
}

/** Plans for each entry point that leads to a boot. */
export function indexPlanner(root: string, frameworks: Frameworks): IndexPlanner {
  const plan = async (setup: Setup, open: Parameters<IndexPlanner>[0]): Promise<PackedPlan[]> => {
    const plans = new Map<string, PackedPlan[]>();
    for (const environment of ENVIRONMENTS) {
      const discovery = await open({ ...discoverySettings(setup.settings), environment });
      const withClasses = discovery.modules.filter(({ types }) =>
        types?.some((type) => type.kind === 'class' && type.annotations),
      );
      const booting = bootingFiles(discovery);
      for (const entry of booting.filter((file) => discovery.importersOf([file]).size === 0)) {
        const evaluated = evaluatedWith(discovery, [entry]);
        const kind = JSON.stringify([
          discovery.excluded,
          outcomesIn(environment, discovery),
          withClasses.map(({ file }) => file).filter((file) => evaluated.has(file)),
        ]);
        if (!plans.has(kind) && plans.size < MAX_PLANS)
          plans.set(kind, await planAhead({ ...setup, environment }, discovery, evaluated, frameworks));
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
