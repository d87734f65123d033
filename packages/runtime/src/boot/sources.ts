import { discover, type Discovery, type Executor } from '#discovery';
import {
  Annotations,
  type AnnotatedType,
  type SourceModule,
  type TypeDeclaration,
  type TypeId,
} from '#model';
import { createVocabulary, type Findings, type Workspace } from '#resolution';
import type { ContainerOptions } from '../configuration/configuration.js';
import type { Configured } from '../configuration/configure.js';
import type { Report } from '../container.js';
import { BundledModules } from '../loading/bundled-modules.js';
import { ClassLoader } from '../loading/class-loader.js';
import { ProjectModules } from '../loading/project-modules.js';
import { Translator } from '../loading/translator.js';
import { count } from './problem-report.js';
import { adoptImportedClasses, findBootingModules, whatRuns, type Program } from './program.js';
import type { Stopwatch } from './stopwatch.js';
import { applicationsOf } from '#api';

/** All that is known before beans are defined. */
export interface Sources {
  readonly workspace: Workspace;
  readonly loader: ClassLoader;
  readonly translator: Translator;
  readonly modules: readonly SourceModule[];
  /** The classes that may be beans, in the order of discovery. */
  readonly classes: readonly AnnotatedType[];
  readonly imported: ReadonlySet<TypeId>;
  readonly booting: ReadonlyMap<string, string | undefined>;
  readonly files: Report['files'];
}

const NOTHING_SCANNED = {
  modules: [],
  classes: [],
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

export async function readSources(
  { root, settings }: Configured,
  options: ContainerOptions,
  program: Program | undefined,
  { executor, findings, stopwatch }: { executor: Executor; findings: Findings; stopwatch: Stopwatch },
): Promise<Sources> {
  const cacheSize = settings['resolution.cacheSize'];
  if (root === undefined) return withoutScan(findings, cacheSize);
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

  return stopwatch.time('link', () => {
    const { modules, layout, files } = discovery;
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
    const loader = new ClassLoader(
      vocabulary,
      discovery.bundle
        ? new BundledModules(discovery.bundle)
        : new ProjectModules(
            layout,
            program
              ? whatRuns(layout, modules, program, options)
              : options.importModule
                ? 'source'
                : 'output',
            options.importModule,
            options.probe?.monitor,
          ),
    );
    const booting = findBootingModules(discovery, program);
    for (const file of booting.keys()) loader.booting.add(file);
    const translator = new Translator(vocabulary, loader, cacheSize);
    const imported = program
      ? adoptImportedClasses(program, translator, loader, findings)
      : new Set<TypeId>();
    return {
      workspace: { ...vocabulary, findings },
      loader,
      translator,
      modules,
      classes,
      imported,
      booting,
      files,
    };
  });
}
