// An archive's beans are in the bundle. If the bundler left the app's own imports of it external, as it may with
// whatever is named like a package, the archive's classes would exist twice.
import type { Project } from '#build';
import { codeResolverOf } from '#discovery';

export type Redirect = (importer: string, specifier: string, isImport: boolean) => string | undefined;

/** Gives the path that an import of an archive leads to. `names` are those of the archives. */
export function archiveRedirect({ root, image: { modules, layout } }: Project): {
  names: string[];
  redirect: Redirect;
} {
  const archives = modules.flatMap(({ file }) => layout.archiveOf?.(file) ?? []);
  const names = [
    ...new Set(archives.filter(({ runsSource }) => runsSource !== 'paths').map(({ name }) => name)),
  ];
  const resolver = codeResolverOf(root);
  return {
    names,
    redirect(importer, specifier, isImport) {
      if (!names.some((name) => specifier === name || specifier.startsWith(`${name}/`))) return undefined;
      const path = resolver.resolveAsNode(importer, specifier, isImport ? 'import' : 'require');
      return path !== undefined && layout.locate(path) ? path : undefined;
    },
  };
}
