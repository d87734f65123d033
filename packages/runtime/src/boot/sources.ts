import { applicationsOf } from '#api';
import { discover, type Discovery } from '#discovery';
import {
  Annotations,
  type AnnotatedType,
  type SourceModule,
  type TypeDeclaration,
  type TypeId,
} from '#model';
import { createVocabulary, type Findings, type Workspace } from '#resolution';
import type { ContainerOptions } from '../configuration/configuration.js';
import type { Report } from '../container.js';
import { BundledModules } from '../loading/bundled-modules.js';
import { ClassLoader } from '../loading/class-loader.js';
import { ProjectModules } from '../loading/project-modules.js';
import { Translator } from '../loading/translator.js';
import { count } from './problem-report.js';
import {
  adoptImportedClasses,
  factsOf,
  findBootingModules,
  whatRuns,
  type ModuleFacts,
  type Program,
} from './program.js';
import type { Setup } from './state.js';

/** What a boot knows of the project's types and of the program, whether it makes its plan or recalls it. */
export interface Knowledge {
  readonly workspace: Workspace;
  readonly loader: ClassLoader;
  readonly translator: Translator;
  readonly facts: ModuleFacts;
  readonly imported: ReadonlySet<TypeId>;
  readonly booting: ReadonlyMap<string, string | undefined>;
  readonly files: Report['files'];
}

/** All that is known before beans are defined. */
export interface Sources extends Knowledge {
  readonly modules: readonly SourceModule[];
  /** The classes that may be beans, in the order of discovery. */
  readonly classes: readonly AnnotatedType[];
}

const NOTHING_SCANNED = {
  modules: [],
  classes: [],
  facts: { files: [], awaiting: [], boots: [] },
  imported: new Set<TypeId>(),
  booting: new Map(),
  files: { found: 0, parsed: 0 },
};

function isExtension(type: Function): boolean {
  return applicationsOf(type).some(({ annotation }) => annotation.definition.id === Annotations.Extension);
}

/** An empty container is nearly always a mistake in the set-up, which the first lookup would not explain. */
function reportEmptiness(
  { files, modules, layout }: Discovery,
  { classes = [], beans = [], extensions = [] }: ContainerOptions,
  mode: 'annotated' | 'all',
  findings: Findings,
): void {
  const mayGiveBeans = (type: TypeDeclaration): boolean =>
    type.kind === 'class' && (mode === 'all' || (type.annotations ?? type.members) !== undefined);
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

/** For a container without discovery, or a child, which starts from its parent's knowledge. */
export function withoutScan(
  findings: Findings,
  cacheSize: number,
  parent?: Pick<Sources, 'loader' | 'translator'> & { vocabulary: Omit<Workspace, 'findings'> },
): Sources {
  const vocabulary = createVocabulary(parent?.vocabulary);
  const loader = new ClassLoader(vocabulary, parent?.loader.modules, parent?.loader);
  const translator = new Translator(vocabulary, loader, cacheSize, parent?.translator);
  return { ...NOTHING_SCANNED, workspace: { ...vocabulary, findings }, loader, translator };
}

/** `undefined` with `discovery: false`. */
export async function discoverProject({
  root,
  settings,
  options,
  executor,
  stopwatch,
}: Setup): Promise<Discovery | undefined> {
  if (root === undefined) return undefined;
  const start = performance.now();
  const discovery = await discover(
    root,
    {
      mode: settings['discovery.mode'],
      include: settings['discovery.include'],
      exclude: settings['discovery.exclude'],
      cache: settings['discovery.cache'],
      detailed: [...(options.extensions ?? []), ...(options.classes ?? []).filter(isExtension)].length > 0,
    },
    executor,
  );
  stopwatch.add('scan', start, discovery.phases.scan);
  stopwatch.add('link', start + discovery.phases.scan, discovery.phases.link);
  return discovery;
}

export function readSources(
  setup: Setup,
  discovery: Discovery | undefined,
  program: Program | undefined,
  findings: Findings,
): Sources {
  const { settings, options } = setup;
  if (!discovery) return withoutScan(findings, settings['resolution.cacheSize']);
  const { modules } = discovery;
  const vocabulary = createVocabulary();
  const classes: AnnotatedType[] = [];
  findings.problems.push(...discovery.problems);
  for (const module of modules) {
    if (module.problems) findings.problems.push(...module.problems);
    for (const annotation of module.annotations ?? []) vocabulary.annotations.add(annotation);
    for (const type of module.types ?? []) {
      vocabulary.types.add(type);
      if (type.kind === 'class' && !module.referencedOnly) classes.push(type);
    }
  }
  if (findings.problems.length === 0)
    reportEmptiness(discovery, options, settings['discovery.mode'], findings);
  return {
    ...meetProgram(setup, discovery, program, { ...vocabulary, findings }, factsOf(modules)),
    modules,
    classes,
  };
}

/** Works out how the project's code is loaded, and what the program has loaded of it. */
export function meetProgram(
  { settings, options }: Setup,
  discovery: Discovery,
  program: Program | undefined,
  workspace: Workspace,
  facts: ModuleFacts,
): Knowledge {
  const { layout, bundle, files } = discovery;
  const { findings, ...vocabulary } = workspace;
  const runs = (): 'source' | 'output' =>
    program ? whatRuns(layout, facts, program, options) : options.importModule ? 'source' : 'output';
  const loader = new ClassLoader(
    vocabulary,
    bundle
      ? new BundledModules(bundle)
      : new ProjectModules(layout, runs(), options.importModule, options.probe?.monitor),
  );
  const booting = findBootingModules(discovery, facts, program);
  for (const file of booting.keys()) loader.booting.add(file);
  const translator = new Translator(vocabulary, loader, settings['resolution.cacheSize']);
  const imported = program ? adoptImportedClasses(program, translator, loader, findings) : new Set<TypeId>();
  return { workspace, loader, translator, facts, imported, booting, files };
}
