import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { unpack } from '#discovery';
import { SINTER_PACKAGES, type Planned } from '#wiring';
import { LOADER, MANIFEST, MODEL, PLANS, type Manifest } from '../run/manifest.js';
import type { CacheWriter } from './caches.js';
import { planChunks } from './chunks.js';
import { launcherOf, needsEsModule } from './launchers.js';
import { Linker } from './linker.js';
import { isBuiltIn, type BuiltModule, type Link, type ModuleGraph, type Sources } from './module-graph.js';
import type { Output } from './output.js';

/** The modules of an app, and those among them that the loader has to know. */
export interface App {
  readonly graph: ModuleGraph;
  readonly sinter: readonly Link[];
  readonly entries: readonly BuiltModule[];
  readonly beans: ReadonlyMap<string, BuiltModule>;
}

/** Stages the chunks, the plan and the loader. Returns the files that belong beside them. */
export function write(
  { graph, sinter, entries, beans }: App,
  { plan, packageTypes }: Planned,
  { root }: Sources,
  { out, placeOf }: { out: string; placeOf: (path: string) => string },
  output: Output,
  caches: CacheWriter,
): { files: Map<string, string>; loader: string; chunks: number; external: Record<string, string> } {
  const chunks = planChunks(root, [...graph.modules.values()], [sinter, entries]);
  const linker = new Linker(chunks, { out, placeOf, packageTypes });
  output.begin();
  for (const chunk of chunks) {
    const { code, map } = linker.render(chunk);
    caches.add(output.stage(chunk.name, code));
    output.stage(`${chunk.name}.map`, map);
  }

  const { modules: model, plans, ...project } = plan;
  const sections: Buffer[] = [];
  let end = 0;
  const place = (bytes: Buffer): [number, number] => (
    sections.push(bytes),
    [(end += bytes.length) - bytes.length, bytes.length]
  );
  const files = [...beans.keys()].sort();
  const manifest: Manifest = {
    chunks: chunks.map(({ name }) => name),
    sinter: [linker.targetOf(sinter[0]!), linker.targetOf(sinter[1]!)],
    externals: linker.externals,
    files,
    modules: files.map((file) => linker.targetOf(beans.get(file)!) as number),
    // The loader can always run a module at once, so loading is a matter of the settings alone.
    project: { ...project, lazy: true },
    plans: plans.map((each) => ({
      ...each,
      sections: each.sections.map((section) => place(unpack(section))),
    })),
  };
  output.stage(MANIFEST, JSON.stringify(manifest));
  output.stage(MODEL, unpack(model));
  output.stage(PLANS, Buffer.concat(sections));
  const loader = output.stage(
    LOADER,
    readFileSync(join(SINTER_PACKAGES, 'building/dist/built-app.js'), 'utf8').replace(
      /\/\/# sourceMappingURL=.*\s*$/,
      '',
    ),
  );

  const links = [...sinter, ...[...graph.modules.values()].flatMap((each) => [...each.links.values()])];
  const packages = links.flatMap((link) => (isBuiltIn(link) ? [] : (link.package ?? [])));
  const external = Object.fromEntries(
    packages
      .map(({ name, manifest: { version } }) => [name, typeof version === 'string' ? version : '*'] as const)
      .sort(([a], [b]) => (a < b ? -1 : 1)),
  );
  const asEsModule = entries.some(needsEsModule);
  const beside = new Map(
    entries.map((entry) => [
      placeOf(entry.path),
      launcherOf(entry, placeOf(entry.path), linker.targetOf(entry) as number, asEsModule),
    ]),
  );
  beside.set(
    'package.json',
    `${JSON.stringify({ private: true, type: asEsModule ? 'module' : 'commonjs', dependencies: external }, null, 2)}\n`,
  );
  return { files: beside, loader, chunks: chunks.length, external };
}
