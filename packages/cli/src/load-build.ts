import type * as Build from '#build';

/** The build package loads the parser at once, which most commands can do without. */
export function loadBuild(): typeof Build {
  return require('#build') as typeof Build;
}
