import { loadedCopies } from '#api';
import { problem, type AnnotatedType, type Problem } from '#model';

/** Explains why a class shows none of its annotations, if the process has loaded two versions of Sinter. */
export function twoCopies(name: string, type?: AnnotatedType): Problem | undefined {
  const copies = loadedCopies();
  if (copies.length < 2) return undefined;
  const paths = copies.map(
    (url) =>
      `  ${decodeURIComponent(url)
        .replace(/^file:\/\//, '')
        .replace(/\/packages\/api\/.*/, '')}`,
  );
  const lines = [`${name} was decorated by another copy of sinter-di. These are loaded:`, ...paths];
  return problem(
    'duplicate-sinter',
    [
      ...lines,
      'They are of different versions. Install one version only, and have libraries list sinter-di as a peer dependency.',
    ].join('\n'),
    type,
  );
}
