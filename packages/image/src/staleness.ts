// Each way of keeping an image has its own reason why the running code may differ from the model, and its own remedy.
import type { Staleness } from '#model';

/** The model was read from the sources at this boot, so a class that differs comes from an older build. */
export const SCANNED_SOURCES: Staleness = {
  isPossible: true,
  modelIsNewer: true,
  code: 'stale-output',
  describe: (file) => `The build of ${file} does not match its source`,
  fix: 'Build the project again.',
  commands: 'build the project again',
};

/** A bundle and a built directory were planned from the very code that they hold. */
export const PLANNED_WITH_THE_CODE: Staleness = { ...SCANNED_SOURCES, isPossible: false };

export const PORTABLE_INDEX: Staleness = {
  isPossible: true,
  modelIsNewer: false,
  code: 'stale-output',
  describe: (file) => `The build of ${file} does not match the portable index, which is stale`,
  fix: 'Build the project, and run "sinter index" again.',
  commands: 'build the project and run "sinter index" again',
};

export const GENERATED_WIRING: Staleness = {
  isPossible: true,
  modelIsNewer: false,
  code: 'stale-wiring',
  describe: (file) => `The code of ${file} does not match the generated wiring, which is stale`,
  fix: 'Run "sinter generate" again.',
  commands: 'build the project and run "sinter generate" again',
};
