// What a project's own build does besides compiling TypeScript, and which Sinter cannot do for it.
import { existsSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { readJsonFile, readTextFile, type CodeResolver } from '#discovery';
import { problem, type Problem } from '#model';
import { isWithin, outputName, slashedRelative } from '../code/file-kinds.js';

const NEST_CONFIG = 'nest-cli.json';

interface NestProject {
  readonly sourceRoot?: string;
  readonly compilerOptions?: {
    readonly plugins?: readonly unknown[];
    readonly assets?: readonly (
      | string
      | { readonly include?: string; readonly exclude?: string; readonly outDir?: string }
    )[];
  };
  readonly projects?: Readonly<Record<string, NestProject>>;
}

export type NestOptions = NonNullable<NestProject['compilerOptions']> & { readonly sourceRoot: string };

/** The options in `nest-cli.json` of the project that has the entry point. `sourceRoot` is absolute. */
export async function readNestOptions(root: string, entry: string): Promise<NestOptions | undefined> {
  const config = (await readJsonFile(join(root, NEST_CONFIG))) as NestProject | null | undefined;
  if (!config) return undefined;
  const [, project] =
    Object.entries(config.projects ?? {}).find(
      ([name, { sourceRoot = '' }]) =>
        isWithin(resolve(root, sourceRoot), entry) || slashedRelative(root, entry).includes(`/apps/${name}/`),
    ) ?? [];
  const sourceRoot = resolve(root, project?.sourceRoot ?? config.sourceRoot ?? 'src');
  return { ...config.compilerOptions, ...project?.compilerOptions, sourceRoot };
}

/** The commands that build the app from its own compiler's output. It continues a sentence. */
export function ownCompilerAdvice(root: string, entry: string, resolver: CodeResolver): string {
  const isNest = existsSync(join(root, NEST_CONFIG));
  const compiler = isNest
    ? 'nest build'
    : existsSync(join(root, '.swcrc'))
      ? 'swc src -d dist --strip-leading-paths'
      : 'tsc';
  const [outDir = join(root, 'dist')] = resolver.outputs;
  const output =
    resolver.buildOf(entry)?.outputOf(entry) ??
    join(outDir, outputName(slashedRelative(root, entry).replace(/^src\//, '')));
  return `run "npx ${compiler}", and then "npx sinter build ${slashedRelative(root, output)}"`;
}

/** A problem for each compiler plugin that the project's own build runs on the sources. */
export async function findCompilerPlugins(
  root: string,
  entry: string,
  resolver: CodeResolver,
): Promise<Problem[]> {
  const swc = (await readJsonFile(join(root, '.swcrc')).catch(() => undefined)) as
    | { jsc?: { experimental?: { plugins?: unknown[] } } }
    | undefined;
  const { configFile, hasTransformers } = resolver.tsconfigOf(entry);
  const files = [
    (await readNestOptions(root, entry))?.plugins?.length ? join(root, NEST_CONFIG) : [],
    swc?.jsc?.experimental?.plugins?.length ? join(root, '.swcrc') : [],
    hasTransformers ? configFile : [],
  ].flat();
  return files.map((path) => {
    const file = slashedRelative(root, path);
    const line =
      readTextFile(path)
        .split('\n')
        .findIndex((text) => text.includes('"plugins"')) + 1 || 1;
    const message = `${file} names compiler plugins, which change the code and which Sinter cannot run.\nTo have their effect, ${ownCompilerAdvice(root, entry, resolver)}.`;
    return problem('needs-own-compiler', message, { file, line });
  });
}
