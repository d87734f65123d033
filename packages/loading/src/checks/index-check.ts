// A deployed app has no parser, so what changed in a build after it was indexed shows only in its text and classes.
import { existsSync, readFileSync } from 'node:fs';
import { relative } from 'node:path';
import { applicationsOf } from '#api';
import { Annotations, simpleName, type AnnotatedType, type ChangedOutput } from '#model';
import { LoadFailure } from '../modules/module-source.js';
import type { Program } from '../program/program.js';

/** The helpers through which tsc, swc, esbuild and Babel apply decorators. */
const APPLIES_DECORATORS = /_(?:ts_|es)?decorate|_apply_?dec/i;
const BEAN_DEFINING = [
  Annotations.Interceptor,
  Annotations.Decorator,
  Annotations.Extension,
  Annotations.CreatedWith,
];
const FIX = 'Run "sinter index" after each build.';

/** Reports a problem where the wiring has changed, and otherwise warns. `root` is only for messages. */
export async function checkChangedOutputs(
  program: Program,
  changed: readonly ChangedOutput[],
  root: string,
): Promise<void> {
  const { workspace, loader } = program;
  const { types, annotations, findings } = workspace;
  const labels = new Set([
    ...annotations
      .all()
      .flatMap(({ kind, label }) => (kind === 'scope' || kind === 'stereotype' ? label : [])),
    ...BEAN_DEFINING.map(simpleName),
  ]);
  const reportNewBean = (path: string): void =>
    findings.problem(
      'stale-index',
      `${relative(root, path)} has a bean that the portable index lacks, so the index is stale.\n${FIX}`,
    );

  for (const { path, file } of changed.filter((each) => existsSync(each.path))) {
    const classes = file === undefined ? [] : types.classesIn(file);
    const annotated = classes.filter(
      (type) => (type.annotations ?? type.members) && loader.isImportable(type),
    );
    // Any other file may be a script, which must not be run.
    if (annotated.length === 0) {
      const text = classes.some((type) => type.annotations) ? '' : readFileSync(path, 'utf8');
      if (APPLIES_DECORATORS.test(text) && text.split(/[^\w$]+/).some((word) => labels.has(word)))
        reportNewBean(path);
    } else if (await hasUnknownBean(program, file!, annotated)) reportNewBean(path);
  }
  if (findings.problems.length > 0) return;
  const more = changed.length > 1 ? ` and ${changed.length - 1} more` : '';
  findings.warning(
    'stale-index',
    `The portable index is older than the build: ${relative(root, changed[0]!.path)}${more} changed since.\n` +
      `No annotation differs, but a changed type cannot be seen. ${FIX}`,
  );
}

/** Loads a file's annotated classes, which compares them with the index, and looks for further ones. */
async function hasUnknownBean(
  { loader, workspace }: Program,
  file: string,
  known: readonly AnnotatedType[],
): Promise<boolean> {
  try {
    const classes = new Set<unknown>();
    for (const type of known) classes.add(await loader.load(type));
    // A class that the file only re-exports is declared elsewhere.
    const isDeclaredHere = (type: Function): boolean =>
      readFileSync(loader.modules!.pathOf(file)!, 'utf8').includes(Function.prototype.toString.call(type));
    return Object.values(await loader.modules!.load(file)).some(
      (each) =>
        typeof each === 'function' &&
        !classes.has(each) &&
        applicationsOf(each).length > 0 &&
        isDeclaredHere(each),
    );
  } catch (error) {
    if (!(error instanceof LoadFailure)) throw error;
    workspace.findings.problems.push(error.problem);
    return false;
  }
}
