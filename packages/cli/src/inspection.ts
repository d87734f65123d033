import { existsSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { isBuiltInBean, type Bean, type Problem } from '#model';
import { count, inSourceOrder, inspect, type ContainerOptions, type Inspection as Inspected } from '#boot';
import { FRAMEWORKS } from '#build/frameworks';
import { note, withProgress } from './terminal.js';

export interface Inspection extends Inspected {
  /** The application's enabled beans, removed ones included. */
  readonly beans: readonly Bean[];
  readonly problems: readonly Problem[];
}

function findTsx(root: string): string | undefined {
  try {
    return createRequire(join(root, 'package.json')).resolve('tsx');
  } catch {
    return undefined;
  }
}

/** Extensions run from source where the project has tsx, since a build may be missing or old. */
export async function inspectProject(root: string, options: ContainerOptions = {}): Promise<Inspection> {
  const tsx = findTsx(root);
  const tsconfig = join(root, 'tsconfig.json');
  let lacksSource = false;
  const importModule = async (url: string): Promise<unknown> => {
    lacksSource ||= !existsSync(fileURLToPath(url));
    // Once tsx is registered, it would also transform the build, which would then get a second Sinter.
    if (lacksSource) throw new Error(`There is no ${url}.`);
    process.env.TSX_TSCONFIG_PATH ??= tsconfig;
    await import(pathToFileURL(tsx!).href);
    return import(url);
  };
  const fromSource =
    tsx !== undefined && existsSync(tsconfig)
      ? await inspect({ ...options, root, importModule }, FRAMEWORKS).catch((error: unknown) => {
          if (!lacksSource) throw error;
        })
      : undefined;
  const found = fromSource && !lacksSource ? fromSource : await inspect({ ...options, root }, FRAMEWORKS);
  return {
    ...found,
    beans: found.deployment.definitions.beans.filter((bean) => !isBuiltInBean(bean)),
    problems: inSourceOrder(found.findings.problems).map((problem) =>
      problem.code === 'no-build' && tsx === undefined
        ? {
            ...problem,
            message: `${problem.message}\nWith tsx installed, sinter runs extensions from source.`,
          }
        : problem,
    ),
  };
}

/** For the commands that describe a project, also one that would not boot. */
export async function describeProject(root: string): Promise<Inspection> {
  const inspection = await withProgress('Reading the project...', () => inspectProject(root));
  const { problems } = inspection;
  if (problems.length > 0) {
    const codes = [...new Set(problems.map(({ code }) => code))].join(', ');
    note(
      `The project has ${count(problems.length, 'problem')} (${codes}), so this may be incomplete. Run "sinter check".`,
    );
  }
  return inspection;
}
