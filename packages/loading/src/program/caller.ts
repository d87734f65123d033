import { realpathSync, statSync } from 'node:fs';
import { CallStack, classesImportedByProgram, classesLoadedByContainers, originOf } from '#api';

/** What a boot can see of the code that asked for it. */
export interface Caller {
  readonly stack: CallStack;
  /** The decorated classes that the program had evaluated by its own imports. */
  readonly imported: readonly Function[];
  /** The decorated classes that earlier containers had evaluated. */
  readonly loadedByOthers: readonly Function[];
}

/** `callee` must call this before its first `await`, while its own caller is still on the stack. */
export function captureCaller(callee: Function): Caller {
  return {
    stack: new CallStack(callee, 30),
    imported: classesImportedByProgram(),
    loadedByOthers: [...classesLoadedByContainers()],
  };
}

/** The real path of the script or package that Node was started with, if there is one. */
export function entryScript(): string[] {
  const [, entry] = process.argv;
  if (entry === undefined) return [];
  // As in "node dist/main" and "node dist", which Node completes as it would for `require`.
  const isThere = (path: string, wanted: 'isFile' | 'isDirectory'): boolean => {
    try {
      return statSync(path)[wanted]();
    } catch {
      return false;
    }
  };
  const path =
    [entry, `${entry}.js`, `${entry}.ts`, `${entry}/index.js`].find((each) => isThere(each, 'isFile')) ??
    (isThere(entry, 'isDirectory') ? entry : undefined);
  return path === undefined ? [] : [realpathSync(path)];
}

/** The files that are known to be running, those that say most about the program first. */
export function runningPaths({ stack, imported }: Caller, root: string | undefined): string[] {
  const stacks = [stack, ...imported.slice(-20).map((type) => originOf(type)!)];
  const paths = stacks.flatMap(({ frames }) => frames.map(({ path }) => path));
  return [...new Set([...paths, ...(root === undefined ? [] : [root]), ...entryScript()])];
}
