// The wiring as a source file, for tools that have no plugin. Nothing can be written into the other modules, so this
// one imports them, and marks what they export.
import { hash } from 'node:crypto';
import { existsSync } from 'node:fs';
import { dirname } from 'node:path';
import { deploymentError } from '#boot';
import { readTextFile } from '#discovery';
import { wiringLiteral } from '#image';
import { problem, WIRING_MARKER, type Problem } from '#model';
import { slashedRelative } from '../code/file-kinds.js';
import { findExports } from './exports-to-mark.js';
import { specifierWriter } from './import-style.js';
import { planBundle, type BundlePlan } from '../plan/plan.js';
import { codePath, requireProject, type Project } from '../plan/project.js';

export interface Generated {
  readonly text: string;
  /** Whether the project has a module at that path already, which was written from the same wiring. */
  readonly isCurrent: boolean;
  /** The number of files that it imports. */
  readonly imports: number;
}

/** `path` is where the module is to be saved. Throws a `DeploymentError` if the wiring has problems. */
export async function generateWiring(root: string, path: string, warns = true): Promise<Generated> {
  const project = await requireProject(root, {});
  const planned = await planBundle(project, [], true, {}, warns);
  refuseBeansThatBoot(project, planned);
  const exports = findExports(planned);
  const files = [...new Set([...planned.files, ...exports].map(({ file }) => file))].sort();
  const names = new Map(files.map((file, index) => [file, `m${index}`]));
  const specifierOf = specifierWriter(project, dirname(path));
  const exported = exports.map(({ file, path: steps, id, name }) => {
    const read = names.get(file)! + steps.map((step) => `[${JSON.stringify(step)}]`).join('');
    return `    [() => ${read}, ${JSON.stringify(name === undefined ? [id] : [id, name]).slice(1, -1)}],\n`;
  });
  const digest = digestOf(planned, files);
  const literal = wiringLiteral(
    planned.plan,
    planned.files.map(({ file }) => [file, names.get(file)!]),
    { exported: `[\n${exported.join('')}  ]` },
  );
  const text = [
    '// Written by "sinter generate". Do not edit it: run that command again.',
    WIRING_MARKER + digest,
    '/* eslint-disable */',
    '// @ts-nocheck',
    "import { embedWiring } from 'sinter-di';",
    ...files.map(
      (file) =>
        `import * as ${names.get(file)} from ${JSON.stringify(specifierOf(codePath(project, file, 'source')))};`,
    ),
    '',
    `embedWiring(${literal});`,
    '',
  ].join('\n');
  return {
    text,
    isCurrent: existsSync(path) && readTextFile(path).includes(WIRING_MARKER + digest),
    imports: files.length,
  };
}

/** A problem for each of the generated modules at `paths` that is out of date. */
export async function findStaleWiring(root: string, paths: readonly string[]): Promise<Problem[]> {
  const problems: Problem[] = [];
  for (const path of paths) {
    if ((await generateWiring(root, path, false)).isCurrent) continue;
    const file = slashedRelative(root, path);
    problems.push(
      problem('stale-wiring', `${file} is missing or out of date.\nRun "sinter generate --out ${file}".`, {
        file,
      }),
    );
  }
  return problems;
}

/** Places in source serve only for messages, so an edit that merely moves code leaves the module current. */
function digestOf({ plan, model }: BundlePlan, files: readonly string[]): string {
  const settled = { ...plan, modules: model, plans: undefined, found: undefined, files };
  const isPlace = (holder: object, key: string): boolean =>
    (key === 'line' || key === 'column') && ('name' in holder || 'label' in holder);
  const text = JSON.stringify(settled, function (this: object, key, value: unknown) {
    return isPlace(this, key) ? undefined : value;
  });
  return hash('sha1', text).slice(0, 20);
}

/** To import such a file would be to boot. */
function refuseBeansThatBoot({ root }: Project, { model }: BundlePlan): void {
  const problems = model
    .flatMap(({ boots, types = [], referencedOnly }) => (boots && !referencedOnly ? types : []))
    .filter((type) => type.kind === 'class' && type.annotations && !type.omitted)
    .map((type) =>
      problem(
        'booting-module',
        `${type.name} is in a module that creates the container, which the generated module cannot import.\nMove it to another file, and export it.`,
        type,
      ),
    );
  if (problems.length > 0) throw deploymentError(problems, root);
}
