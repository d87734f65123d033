import { joinPath, problem, relativePath, type Problem } from '#model';
import type { Disk } from '../input/disk.js';
import { UNDECODED } from '../input/text-file.js';
import type { Packages } from './packages.js';

/** A package.json that `oxc-resolver` cannot read would otherwise show only as imports that lead nowhere. */
export function checkManifest(disk: Disk, packages: Packages, directory: string): Problem[] {
  const scope = packages.scopeOf(directory);
  if (scope === undefined) return [];
  const path = joinPath(scope, 'package.json');
  const text = disk.text(path)!;
  const file = relativePath(disk.root, path);
  const report = (cause: string): Problem[] => [
    problem(
      'invalid-package-json',
      `${file} ${cause}.\nSave it as plain JSON in UTF-8, without comments or trailing commas.`,
      { file },
    ),
  ];
  if (disk.isUtf16(path) || text.includes(UNDECODED)) return report('is not in UTF-8');
  try {
    JSON.parse(text);
    return [];
  } catch (error) {
    return report(`is not valid JSON: ${(error as Error).message.split('\n', 1)[0]}`);
  }
}
