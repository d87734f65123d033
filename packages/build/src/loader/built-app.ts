// The loader of a built directory. `sinter build` copies it there, so it imports nothing but Node's own modules.
import { realpathSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { BuiltHost } from './built-host.js';
import { wiringOf } from './built-wiring.js';
import { writeCache, type Chunk } from './code-cache.js';
import type { Host } from './host.js';
import { exportsOf, runMain } from './instantiate.js';
import type { ContainerManifest, Manifest } from './manifest.js';
import { createNodeRequire, interceptCreateRequire } from './node-loader.js';
import { StartRecorder } from './start-recorder.js';
import { rehearseBoot, warmUp, type Sinter } from './warm-up.js';

/** The build writes this constant below the code of the loader's copy. */
declare const SINTER_MANIFEST: Manifest;

let host: BuiltHost | undefined;

function loadSinter(from: BuiltHost, { sinter }: ContainerManifest): Sinter {
  const [core, marks] = sinter.map((target) => from.open(target).required());
  from.mark = (marks as Pick<Host, 'mark'>).mark;
  return core as Sinter;
}

function start(): BuiltHost {
  const { container, externals } = SINTER_MANIFEST;
  const chunks: Chunk[] = [];
  const recorder = new StartRecorder();
  const isWarmUp = warmUp(container !== undefined, (recordFile) => {
    chunks.forEach(writeCache);
    writeFileSync(recordFile, JSON.stringify(recorder.record));
  });
  const directory = dirname(__dirname);
  const started = isWarmUp
    ? new BuiltHost(directory, SINTER_MANIFEST, chunks, recorder)
    : new BuiltHost(directory, SINTER_MANIFEST);
  interceptCreateRequire((path) => started.requireAt(path));
  if (container)
    loadSinter(started, container).embedWiring(
      wiringOf(started, container, Object.keys(externals).length > 0),
    );
  return started;
}

/** Whether Node was started with this file. Before version 22.18 an ES module cannot simply ask. */
function isStartedWith(file: string): boolean {
  try {
    return realpathSync(createNodeRequire(file).resolve(process.argv[1]!)) === file;
  } catch {
    return false;
  }
}

/** Called by each file that stands for a module. Gives the module's exports, or a promise of them. */
export function run(place: string, file: string, isMain = isStartedWith(file)): unknown {
  const module = (host ??= start()).openPlace(place);
  return isMain && !host.main ? runMain((host.main = module)) : exportsOf(module);
}

/** Called by the build, to add the functions that Sinter's own part of a boot runs to the code caches. */
export async function rehearse(): Promise<void> {
  const { container } = SINTER_MANIFEST;
  if (!container) return;
  const chunks: Chunk[] = [];
  const rehearsed = new BuiltHost(dirname(__dirname), SINTER_MANIFEST, chunks);
  // An external Sinter has no cache, and need not be installed yet.
  if (typeof container.sinter[0] === 'string') return;
  const sinter = loadSinter(rehearsed, container);
  const own = [...chunks];
  await rehearseBoot(sinter, wiringOf(rehearsed, container, false));
  own.forEach(writeCache);
}
