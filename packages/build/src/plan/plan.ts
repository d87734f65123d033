import { join } from 'node:path';
import { describeExclusions, readJsonFile } from '#discovery';
import type { EmbeddedProject } from '#image';
import {
  hasBootExtension,
  hasExtension,
  LIBRARIES,
  summarize,
  typeId,
  type SourceModule,
  type TypeId,
} from '#model';
import {
  CONFIG_FILE,
  deploymentError,
  emitWarnings,
  inspect,
  bootingFiles,
  evaluatedWith,
  planForBundle,
  type ContainerOptions,
} from '#boot';
import { FRAMEWORKS } from '../frameworks.js';
import { unconditionalProblems } from './conditions.js';
import { importAtBuildTime } from './extension-loader.js';
import { leanModel } from './lean-model.js';
import type { PluginOptions } from './options.js';
import { codePath, type Project } from './project.js';
import { declaringClass, findShipping } from './shipping.js';

/** A file that the container has to be able to load. */
export interface ShippedFile {
  readonly file: string;
  readonly path: string;
  /** It has a top-level `await`, or imports a file that has. */
  readonly awaits: boolean;
}

export interface BundlePlan {
  readonly plan: EmbeddedProject;
  /** What `plan.modules` encodes. */
  readonly model: readonly SourceModule[];
  readonly files: readonly ShippedFile[];
  /** The id of a package's export, if the model mentions it. */
  readonly packageTypes: (specifier: string, name: string) => TypeId | undefined;
}

/**
 * Throws a `DeploymentError` if the wiring has problems. `entries` are the real paths of the bundler's.
 * One that `hoists` evaluates every bean's module before the boot.
 */
export async function planBundle(
  project: Project,
  entries: readonly string[],
  hoists: boolean,
  options: PluginOptions,
  warns = true,
): Promise<BundlePlan> {
  const { root, settings, image } = project;
  const { modules, layout } = image;
  const places = entries.flatMap((path) => layout.locate(path) ?? []);
  const entryFiles = places.map(({ file }) => file);
  const program = evaluatedWith(image, [...entryFiles, ...bootingFiles(image)]);

  // The program may load these before it boots, as it does after starting a tracer, which keeps their beans.
  const { importsOnDemand } = summarize(modules);

  const inspected: ContainerOptions = {
    root,
    provided: [...settings.provided, ...(options.provided ?? [])],
    importModule: (url) => importAtBuildTime(project, url),
  };
  const analysis = await inspect(inspected, FRAMEWORKS, project.form);
  const { findings } = analysis;
  // A class that the program has evaluated needs no export.
  const problems = unconditionalProblems(analysis).filter(
    ({ code, file }) => code !== 'not-exported' || !program.has(file!) || (hoists && entries.length === 0),
  );
  if (problems.length > 0) throw deploymentError(problems, root, analysis.discovered);
  if (warns) emitWarnings(findings.warnings, root);

  const own = modules
    .map(({ file }) => file)
    .filter((file) => file !== LIBRARIES && !layout.archiveOf?.(file));
  const exclusions = await describeExclusions(root, settings['discovery.exclude'], own);
  const conditional = new Set(exclusions.conditional.flatMap(([, files]) => files));
  const keepsAll = modules.some(hasBootExtension) || options.keepAll === true;
  const isExtended = modules.some(hasExtension);
  let model: readonly SourceModule[] = modules.filter(({ wiring }) => !wiring);
  let files = modules
    .filter(({ types, referencedOnly }) => !referencedOnly && types?.some(({ kind }) => kind === 'class'))
    .map(({ file }) => file);
  // An extension that runs on each boot may then make a bean of any class.
  if (!keepsAll) {
    const whole =
      conditional.size === 0
        ? analysis
        : await inspect(
            { ...inspected, discovery: { exclude: [...exclusions.excluded] } },
            FRAMEWORKS,
            project.form,
          );
    const shipping = findShipping(whole, evaluatedWith(image, [...program], importsOnDemand), conditional);
    model = leanModel(modules, shipping, isExtended);
    files = [
      ...new Set(
        [...[...shipping.shipped].map(declaringClass), ...shipping.asked].flatMap((type) => type?.file ?? []),
      ),
    ].sort();
  }

  const awaiting = modules.filter(({ topLevelAwait }) => topLevelAwait).map(({ file }) => file);
  const awaits = new Set([...awaiting, ...image.importersOf(awaiting).keys()]);
  const runs = places[0]?.kind ?? 'source';
  const text = JSON.stringify(model);
  const plan: EmbeddedProject = {
    configuration: await readJsonFile(join(root, CONFIG_FILE)),
    include: settings['discovery.include'],
    ...exclusions,
    found: image.files.found - modules.filter(({ wiring }) => wiring).length,
    detailed: keepsAll,
    lazy: settings['bootstrap.loading'] === 'lazy',
    modules: () => ({ bytes: Buffer.from(text) }),
    plans: [],
  };
  const starts = [...(entries.length > 0 ? entryFiles : bootingFiles(image)), ...(hoists ? files : [])];
  const [certain, possible] = [evaluatedWith(image, starts), evaluatedWith(image, starts, importsOnDemand)];
  const programs = files.some((file) => possible.has(file) && !certain.has(file))
    ? [certain, possible]
    : [certain];
  // An analysis that left out conditional files, or took a problem on trust, is not that of the bundle.
  const isOfBundle = conditional.size === 0 && findings.problems.every(({ code }) => code === 'not-exported');
  // What the program provides is not known until the bundle runs.
  const plans =
    inspected.provided!.length > 0
      ? []
      : await planForBundle(root, plan, programs, FRAMEWORKS, isOfBundle ? analysis : undefined);
  return {
    plan: { ...plan, plans },
    model,
    packageTypes: packageTypesIn(model, text),
    files: files
      // These are running when the container boots, and their classes have been marked.
      .filter((file) => !entryFiles.includes(file) && !analysis.program.booting.has(file))
      .map((file) => ({ file, path: codePath(project, file, runs), awaits: awaits.has(file) })),
  };
}

/** `text` is the model as JSON. */
function packageTypesIn(model: readonly SourceModule[], text: string): BundlePlan['packageTypes'] {
  const undeclared = new Set(text.match(/(?<=")[^":]+:#[^"]+(?=")/g));
  const declared = new Map<string, TypeId>();
  for (const type of model.find(({ file }) => file === LIBRARIES)?.types ?? [])
    for (const route of (type.kind !== 'class' && type.exports) || []) declared.set(route.join('#'), type.id);
  return (specifier, name) => {
    const id = typeId(/^(?:@[^/]+\/)?[^/]+/.exec(specifier)![0], '', name);
    return declared.get(`${specifier}#${name}`) ?? (undeclared.has(id) ? id : undefined);
  };
}
