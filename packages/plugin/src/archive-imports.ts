// An archive's beans are in the bundle. If the bundler left the app's own imports of it external, as it may with
// whatever is named like a package, the archive's classes would exist twice.
import { dirname } from 'node:path';
import { ResolverFactory } from 'oxc-resolver';
import type { Project } from '#build';

export type Redirect = (importer: string, specifier: string, isImport: boolean) => string | undefined;

/** Gives the path that an import of an archive leads to. `names` are those of the archives. */
export function archiveRedirect({ discovery: { modules, layout } }: Project): {
  names: string[];
  redirect: Redirect;
} {
  const archives = modules.flatMap(({ file }) => layout.archiveOf?.(file) ?? []);
  const names = [
    ...new Set(archives.filter(({ runsSource }) => runsSource !== 'paths').map(({ name }) => name)),
  ];
  const [ofImports, ofRequires] = ['import', 'require'].map(
    (condition) => new ResolverFactory({ conditionNames: ['node', condition], extensions: ['.js', '.ts'] }),
  );
  return {
    names,
    redirect(importer, specifier, isImport) {
      if (!names.some((name) => specifier === name || specifier.startsWith(`${name}/`))) return undefined;
      const { path } = (isImport ? ofImports! : ofRequires!).sync(dirname(importer), specifier);
      return path !== undefined && layout.locate(path) ? path : undefined;
    },
  };
}
