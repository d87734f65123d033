import { readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { readTextFile, type PackageInfo } from '#discovery';
import { unpack } from '#image';
import { appendTo } from '#model';
import { NEEDS_COMPILING, packageNameOf } from '../code/file-kinds.js';
import { SINTER_PACKAGES } from '../code/own-files.js';
import type { App } from '../collect/collect.js';
import { isBuiltModule, type BuiltModule, type Link } from '../collect/module-graph.js';
import { toJavaScript } from '../compile/typescript.js';
import { exportNamesOf } from '../link/export-names.js';
import type { Target } from '../loader/host.js';
import {
  LOADER,
  OWN_DIRECTORY,
  PACKAGES,
  requestKey,
  type ContainerManifest,
  type Manifest,
} from '../loader/manifest.js';
import type { BundlePlan } from '../plan/plan.js';
import type { CacheWriter } from './caches.js';
import { planChunks } from './chunks.js';
import { InstallList } from './install-list.js';
import { launcherOf } from './launchers.js';
import { Linker, locatedBy, nameByContent, type LinkOptions } from './linker.js';
import type { Output } from './output.js';

export interface Written {
  readonly chunks: number;
  /** The dependencies of the built package.json. */
  readonly external: Record<string, string>;
  readonly linker: Linker;
}

type Sources = Omit<LinkOptions, 'installList' | 'idOf'> & Pick<Manifest, 'loadsWhenIdle'>;

/** Stages all the files of the built directory. */
export function write(
  app: App,
  planned: BundlePlan | undefined,
  sources: Sources,
  output: Output,
  caches: CacheWriter,
): Written {
  const { modules, places, externals, deferral, loadsWhenIdle } = sources;
  const built = [...app.graph.modules.values()];
  const links = [
    ...(app.container?.sinter ?? []),
    ...app.named.map(({ link }) => link),
    ...built.flatMap((each) => [
      ...each.imports.values(),
      ...each.requests.map(({ link }) => link),
      ...locatedBy(each, sources).map(([, link]) => link),
    ]),
  ];
  const imported = links.flatMap((link) => (isBuiltModule(link) ? [] : (link.package ?? [])));
  const installList = new InstallList(modules.resolver, dependentsOf(built, sources), externals, imported);
  const planOfChunks = planChunks({
    modules: built,
    sinter: app.container?.sinter ?? [],
    entries: app.entries,
    placeOf: (path) => places.of(path),
    defers: ({ path, module }, specifier) => deferral.defers(path, module, specifier),
  });
  const linker = new Linker(app, planOfChunks, { ...sources, installList, idOf: planned?.packageTypes });
  const chunks = planOfChunks.map((chunk) => {
    const { name, code, map } = linker.render(chunk);
    caches.add(output.stage(`${OWN_DIRECTORY}/${name}`, code));
    output.stage(`${OWN_DIRECTORY}/${name}.map`, map);
    return name;
  });

  const asEsModule = app.entries.some(({ module }) => module.format === 'module');
  const { ownManifest } = writeCarried(app, sources, asEsModule, output);
  for (const [place, content] of installList.copies()) output.stage(place, content);
  const external = installList.dependencies();
  const type = asEsModule ? 'module' : 'commonjs';
  output.stage(
    'package.json',
    `${JSON.stringify({ ...ownManifest, private: true, type, dependencies: external }, null, 2)}\n`,
  );

  const manifest: Manifest = {
    chunks,
    container: planned && writeContainer(app.container!, planned, linker, output),
    places: Object.fromEntries(
      [...app.carried.modulesByPlace()].map(([place, module]) => [place, linker.targetOf(module) as number]),
    ),
    packages: packagesByName(app, sources, linker),
    relatives: Object.fromEntries(app.relatives),
    above: Object.fromEntries(app.carried.above),
    externals: linker.externals,
    loadsWhenIdle,
  };
  const loader = readFileSync(join(SINTER_PACKAGES, 'build/dist/built-app.js'), 'utf8').replace(
    /\/\/# sourceMappingURL=.*\s*$/,
    '',
  );
  output.stage(
    `${OWN_DIRECTORY}/${LOADER}`,
    `${loader}const SINTER_MANIFEST = JSON.parse(${singleQuoted(JSON.stringify(manifest))});\n`,
  );
  return { chunks: chunks.length, external, linker };
}

/** V8 scans a string fastest if it has no escapes, and JSON is full of double quotes. It has no line break. */
function singleQuoted(json: string): string {
  return `'${json.replace(/['\\]/g, '\\$&')}'`;
}

/** The project, the packages above it, which may be its workspace, and those that are built in. */
function dependentsOf(
  built: readonly BuiltModule[],
  { modules: { resolver }, places }: Sources,
): PackageInfo[] {
  const found = new Map([[places.home.directory, places.home]]);
  const above: string[] = [];
  for (let path = places.home.directory; dirname(path) !== path; path = dirname(path)) above.push(path);
  for (const path of [...above, ...built.map((each) => each.path)]) {
    const info = resolver.packageOf(path);
    if (!found.has(info.directory)) found.set(info.directory, info);
  }
  return [...found.values()];
}

/** `ownManifest` is what the built package.json takes from the project's, if the app reads that file. */
function writeCarried(
  app: App,
  { modules }: Sources,
  asEsModule: boolean,
  output: Output,
): { ownManifest: object } {
  const { resolver } = modules;
  const waiting = modulesThatWait(app);
  let ownManifest = {};
  for (const [place, carried] of app.carried.files()) {
    if ('module' in carried) {
      const { path, module } = carried.module;
      const isEntry = app.entries.includes(carried.module);
      const names = exportNamesOf(modules, path);
      const byType = place.startsWith(`${PACKAGES}/`) ? resolver.dialectOf(path).isNodeModule : asEsModule;
      const launcher = launcherOf(place, place, {
        asEsModule: /\.[cm]js$/.test(place) ? place.endsWith('.mjs') : byType,
        format: module.format,
        names,
        // A process manager may `require` an entry point, which an `await` would rule out.
        waits: waiting.has(carried.module) && (names.length > 0 || !isEntry),
      });
      output.stage(place, launcher, !isEntry);
    } else if (place === 'package.json') {
      const { name, version, description } = resolver.packageOf(carried.copyOf).manifest;
      ownManifest = { name, version, description };
    } else {
      const { copyOf: path } = carried;
      const isCompiled = NEEDS_COMPILING.test(path) && !NEEDS_COMPILING.test(place);
      output.stage(
        place,
        isCompiled
          ? toJavaScript({ path, dialect: resolver.dialectOf(path) }, readTextFile(path)).code
          : carried,
        true,
      );
    }
  }
  return { ownManifest };
}

/** The ES modules that lead to a top-level `await`, or to an external package, which may have one. */
function modulesThatWait({ graph }: App): Set<Link> {
  const importers = new Map<Link, BuiltModule[]>();
  const waiting = new Set<Link>();
  for (const each of graph.modules.values()) {
    if (each.module.awaits) waiting.add(each);
    for (const link of each.module.format === 'module' ? each.imports.values() : []) {
      if (!isBuiltModule(link) && link.package) waiting.add(each);
      appendTo(importers, link, each);
    }
  }
  for (const link of waiting) for (const importer of importers.get(link) ?? []) waiting.add(importer);
  return waiting;
}

/** A computed name may be that of any package which the project has, and which the build holds anyway. */
function packagesByName(app: App, { modules, places }: Sources, linker: Linker): Record<string, Target> {
  const packages: Record<string, Target> = {};
  const parent = join(places.home.directory, 'package.json');
  const used = [...app.graph.modules.values()].flatMap(({ module, imports, requests }) => [
    ...[...imports].map(
      ([{ specifier }, link]) =>
        ({ specifier, link, format: module.format === 'module' ? 'import' : 'require' }) as const,
    ),
    ...requests,
  ]);
  for (const { specifier, link } of [...app.named, ...used]) {
    if (packageNameOf(specifier) !== specifier && !app.named.some((each) => each.specifier === specifier))
      continue;
    for (const format of ['import', 'require'] as const)
      if (link.path !== undefined && modules.find(parent, specifier, format) === link.path)
        packages[requestKey(specifier, format)] ??= linker.targetOf(link);
  }
  return packages;
}

function writeContainer(
  { sinter, beans }: NonNullable<App['container']>,
  { plan }: BundlePlan,
  linker: Linker,
  output: Output,
): ContainerManifest {
  const { modules: model, plans, ...project } = plan;
  const sections: Buffer[] = [];
  let end = 0;
  const place = (bytes: Buffer): [number, number] => {
    sections.push(bytes);
    end += bytes.length;
    return [end - bytes.length, bytes.length];
  };
  const stage = (name: string, bytes: Buffer): string => {
    const named = nameByContent(name, bytes);
    output.stage(`${OWN_DIRECTORY}/${named}`, bytes);
    return named;
  };
  const files = [...beans.keys()].sort();
  return {
    sinter: [linker.targetOf(sinter[0]!), linker.targetOf(sinter[1]!)],
    files,
    modules: files.map((file) => linker.targetOf(beans.get(file)!) as number),
    project,
    plans: plans.map((each) => ({
      ...each,
      sections: each.sections.map((section) => place(unpack(section))),
    })),
    modelFile: stage('model.json', unpack(model)),
    plansFile: stage('plans.bin', Buffer.concat(sections)),
  };
}
