// A bundler that has no plugin leaves one file where the container expects one for each source.
import { existsSync } from 'node:fs';
import { basename, relative, sep } from 'node:path';
import { originOf } from '#api';
import type { Layout, ModuleSummary } from '#model';
import type { Vocabulary } from '#resolution';
import type { Caller } from './caller.js';

/** What the signs are read from. */
export interface Running {
  readonly caller: Caller;
  readonly layout: Layout;
  readonly modules: ModuleSummary;
  readonly vocabulary: Vocabulary;
}

function callingScript({ caller }: Running): string | undefined {
  const path = caller.stack.frames[0]?.path;
  return /\.[cm]?js$/.test(path ?? '') ? path : undefined;
}

/** The file of a scanned class that the calling script has declared itself, as only a bundle can. */
export function findBundledFile(running: Running): string | undefined {
  const { caller, layout, vocabulary } = running;
  const path = callingScript(running);
  if (path === undefined) return undefined;
  const own = layout.locate(path)?.file;
  if (own && vocabulary.types.classesIn(own).some(({ annotations }) => annotations)) return undefined;
  return caller.imported
    .slice(-20)
    .filter(
      (type) =>
        originOf(type)!.frames.find((frame) => !frame.path.includes(`${sep}node_modules${sep}`))?.path ===
        path,
    )
    .flatMap((type) => vocabulary.names.candidates(type.name))
    .map((id) => vocabulary.types.getClass(id))
    .find((type) => type?.annotations ?? type?.released)?.file;
}

/** For a source whose output is missing. Without a class to show it, a bundle is output that has no other beside it. */
export function isBundle(running: Running): boolean {
  const { layout, modules } = running;
  const path = callingScript(running);
  if (path === undefined) return false;
  const stemOf = (file: string): string => basename(file).split('.')[0]!;
  const isOutput =
    layout.locate(path) !== undefined || modules.boots.some((file) => stemOf(file) === stemOf(path));
  const isBuilt = (file: string): boolean =>
    !layout.archiveOf?.(file) &&
    layout.outputPath(file) !== path &&
    existsSync(layout.outputPath(file) ?? '');
  return (
    findBundledFile(running) !== undefined ||
    (isOutput && modules.boots.length > 0 && !modules.files.some(isBuilt))
  );
}

export function explainBundle(running: Running): string {
  return (
    `${relative(running.layout.root, callingScript(running)!)} is a bundle that was made without Sinter's plugin.\n` +
    'Add sinter-di/plugin to the bundler. For a tool that has no plugin, run "sinter generate" and import the module that it writes.'
  );
}
