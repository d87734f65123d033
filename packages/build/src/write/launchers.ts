// The files that stand for built modules: the entry points, and each module that Node may be asked to load by its path.
import { posix } from 'node:path';
import { standInFor, type StandIn } from '../link/stand-in.js';
import { LOADER, OWN_DIRECTORY } from '../loader/manifest.js';

/** `file` is the launcher's own place, and `place` that of its module. It names nothing that differs between builds. */
export function launcherOf(file: string, place: string, module: StandIn): string {
  const up = posix.relative(posix.dirname(`/${file}`), '/') || '.';
  const loader = JSON.stringify(`${up}/${OWN_DIRECTORY}/${LOADER}`);
  // An `import` of the loader would have Node search all its text for exports.
  const call = module.asEsModule
    ? `process.getBuiltinModule("node:module").createRequire(import.meta.url)(${loader}).run(${JSON.stringify(place)}, import.meta.filename, import.meta.main)`
    : `require(${loader}).run(${JSON.stringify(place)}, __filename, require.main === module)`;
  return `#!/usr/bin/env node\n// Written by "sinter build".\n${standInFor(call, module)}`;
}
