import { realpathSync, renameSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { createTwoFilesPatch, FILE_HEADERS_ONLY } from 'diff';
import { SinterError } from '#api';
import { deploymentError } from '#boot';
import { simpleName, type AnnotatedType } from '#model';
import { loadBuild } from '../load-build.js';
import { addSinterModule, convert } from './convert.js';
import { decide } from './decide.js';
import { Editor } from './editor.js';
import { Project } from './project.js';
import { Registrations } from './registrations.js';
import type { Source } from './source.js';

interface Placed {
  readonly name: string;
  readonly file: string | undefined;
  readonly line: number | undefined;
}

export interface Migration {
  readonly converted: readonly (Placed & { readonly scope: string; readonly notes: readonly string[] })[];
  readonly left: readonly (Placed & { readonly reason: string })[];
  readonly files: readonly { readonly file: string; readonly diff: string }[];
  /** The user has to add `SinterModule`, since the root module could not be edited. */
  readonly needsModule: boolean;
}

export async function migrate(
  root: string,
  directory: string,
  { write, lazy }: { write: boolean; lazy: boolean },
): Promise<Migration> {
  const project = new Project(await loadBuild().requireProject(root, {}));
  // A file that cannot be read may be the one that provides a class a second time.
  const unreadable = project.modules
    .flatMap(({ problems }) => problems ?? [])
    .filter(({ code }) => code !== 'unresolved-decorator');
  if (unreadable.length > 0) throw deploymentError(unreadable, root);
  const registrations = new Registrations(project);
  const { converted, left } = decide(project, registrations, directory);
  const editors = new Map<Source, Editor>();
  const editorOf = (source: Source): Editor =>
    editors.get(source) ?? editors.set(source, new Editor(source)).get(source)!;
  const placeOf = ({ name, file, line }: AnnotatedType): Placed => ({ name, file, line });

  const beans = new Set(converted.map(({ service }) => service.type.id));
  const results = converted.map((each) => {
    const { type, source } = each.service;
    const injected = (type.parameters ?? []).flatMap((point) => point.type?.id ?? []);
    if (lazy)
      editorOf(source).importAsTypes(
        injected.filter((id) => beans.has(id) || project.classes.get(id)?.annotations).map(simpleName),
      );
    return { ...placeOf(type), scope: each.scope, notes: convert(each, registrations, editorOf, lazy) };
  });
  const needsModule = converted.length > 0 && !addSinterModule(project, editorOf);
  const changes = [...editors]
    .map(([source, editor]) => ({ source, text: editor.finish() }))
    .sort((a, b) => (a.source.file < b.source.file ? -1 : 1));
  if (write) save(changes);
  return {
    converted: results,
    left: [...left].map(([type, reason]) => ({ ...placeOf(type), reason })),
    files: changes.map(({ source: { file, text: before }, text }) => ({
      file,
      diff: createTwoFilesPatch(`a/${file}`, `b/${file}`, before, text, undefined, undefined, {
        context: 2,
        headerOptions: FILE_HEADERS_ONLY,
      }),
    })),
    needsModule,
  };
}

/** Each file is written beside itself first, so that a full disk or a read-only folder leaves the project as it was. */
function save(changes: readonly { source: Source; text: string }[]): void {
  const draftOf = ({ path }: Source): string => `${realpathSync(path)}.migrated`;
  try {
    for (const { source, text } of changes)
      writeFileSync(draftOf(source), (source.hasByteOrderMark ? '\ufeff' : '') + text, {
        mode: statSync(source.path).mode,
      });
  } catch (error) {
    for (const { source } of changes) rmSync(draftOf(source), { force: true });
    throw new SinterError(
      'command-failed',
      `No file was changed, because one cannot be written: ${(error as Error).message}`,
    );
  }
  for (const { source } of changes) renameSync(draftOf(source), realpathSync(source.path));
}
