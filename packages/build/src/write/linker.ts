import { hash } from 'node:crypto';
import { join, posix } from 'node:path';
import { LINE_BREAK } from '../code/edits.js';
import { isWithin, slashedRelative } from '../code/file-kinds.js';
import type { App } from '../collect/collect.js';
import type { Externals } from '../collect/externals.js';
import { isBuiltModule, type BuiltModule, type ExternalLink, type Link } from '../collect/module-graph.js';
import { pathInWorkspace, type Places } from '../collect/places.js';
import type { Deferral } from '../link/deferral.js';
import { exportNamesOf } from '../link/export-names.js';
import type { Modules } from '../link/modules.js';
import { SCRIPT_HEAD, SCRIPT_TAIL, wrap, type Linking } from '../link/wrap.js';
import type { Target } from '../loader/host.js';
import { locationKey, OWN_DIRECTORY, POSITION_BITS, requestKey, type External } from '../loader/manifest.js';
import type { StartRecord } from '../loader/start-recorder.js';
import type { MeasuredStart } from '../start/trace-start.js';
import type { PlannedChunk } from './chunks.js';
import type { InstallList } from './install-list.js';

export interface LinkOptions {
  readonly out: string;
  readonly modules: Modules;
  readonly places: Places;
  readonly externals: Externals;
  readonly deferral: Deferral;
  readonly installList: InstallList;
  readonly idOf: Linking['idOf'];
}

/** The name of a file in the build's own directory. Another content has another name, so no running app can mistake it. */
export function nameByContent(name: string, ...contents: (string | Uint8Array)[]): string {
  const digest = hash('sha256', contents.map((each) => hash('sha256', each)).join());
  return `${BigInt(`0x${digest.slice(0, 13)}`)}-${name}`;
}

/** The files that `require.resolve` and `import.meta.resolve` lead to from a module. */
export function locatedBy(
  { path, module }: BuiltModule,
  { modules, externals }: Pick<LinkOptions, 'modules' | 'externals'>,
): [key: string, link: ExternalLink][] {
  return module.locations.flatMap(({ specifier, format }) => {
    const found = modules.find(path, specifier, format);
    const external =
      found === undefined
        ? undefined
        : externals.found.get(modules.resolver.packageOf(found).directory)?.info;
    return found === undefined
      ? []
      : [
          [
            locationKey(specifier, format),
            { specifier, path: found, ...(external && { package: external }) },
          ],
        ];
  });
}

/** Gives each module its number, and writes the chunks' text. */
export class Linker {
  readonly externals: Record<string, External> = {};
  readonly #options: LinkOptions;
  readonly #chunks: readonly PlannedChunk[];
  readonly #numbers = new Map<BuiltModule, number>();
  /** The files that an ES module may import, of which the loader has to know the exports that Node would detect. */
  readonly #imported = new Set<string | undefined>();

  constructor(app: App, chunks: readonly PlannedChunk[], options: LinkOptions) {
    this.#options = options;
    this.#chunks = chunks;
    for (const [index, { modules }] of chunks.entries())
      for (const [position, each] of modules.entries())
        this.#numbers.set(each, (index << POSITION_BITS) + position);
    for (const { module, imports, requests } of app.graph.modules.values()) {
      for (const link of module.format === 'module' ? imports.values() : []) this.#imported.add(link.path);
      for (const { format, link } of requests) if (format === 'import') this.#imported.add(link.path);
    }
    for (const { path } of [...app.carried.modulesByPlace().values(), ...app.named.map(({ link }) => link)])
      this.#imported.add(path);
  }

  targetOf(link: Link): Target {
    if (isBuiltModule(link)) return this.#numbers.get(link)!;
    const { specifier, path, package: info } = link;
    // The specifier of a module that could not be compiled may be its whole path.
    if (!info) return link.problem?.file ?? specifier;
    const { out, installList, modules } = this.#options;
    const [name, file] = [installList.nameOf(info), slashedRelative(info.directory, path!)];
    const target = `${name}:${file}`;
    this.externals[target] ??= {
      specifier: `${specifier}/`.startsWith(`${name}/`) ? specifier : `${name}/${file}`,
      name,
      file,
      homes: [pathInWorkspace(out, info.directory), installList.copyOf(info)].filter(
        (each) => each !== undefined,
      ),
      detectedNames: this.#imported.has(path) ? exportNamesOf(modules, path!) : undefined,
    };
    return target;
  }

  /** Translates what a warm-up has recorded by numbers, places and chunks' lines. */
  measured({ times, uses }: StartRecord): MeasuredStart {
    const byTarget = new Map(times);
    const lines = new Map(
      uses.toReversed().map(([place, specifier, line]) => [`${place} ${specifier}`, line]),
    );
    return {
      msOf: (link) => byTarget.get(this.targetOf(link)),
      useOf: (module, specifier) => {
        const key = `${this.#options.places.of(module.path)} ${specifier}`;
        return lines.has(key) ? { line: this.#lineInModule(module, lines.get(key) ?? 0) } : undefined;
      },
    };
  }

  /** Undefined if that line of the module's chunk is not in the module's body. */
  #lineInModule(module: BuiltModule, lineInChunk: number): number | undefined {
    const linesOf = ({ module: { body } }: BuiltModule): number => body.split(LINE_BREAK).length;
    const { modules } = this.#chunks[this.#numbers.get(module)! >> POSITION_BITS]!;
    const before = modules
      .slice(0, modules.indexOf(module))
      .reduce((sum, each) => sum + linesOf(each) + 2, 2);
    const line = lineInChunk - before;
    return line > 0 && line <= linesOf(module) ? line : undefined;
  }

  /** Each module takes one line before its body and one after it, and the chunk one before all of them. */
  render(chunk: PlannedChunk): { name: string; code: string; map: string } {
    const script = `${SCRIPT_HEAD}[\n${chunk.modules.map((each) => this.#entryOf(each)).join(',\n')}\n]${SCRIPT_TAIL}\n`;
    const maps = chunk.modules.map(({ module }) => module.map);
    const sources = maps.flatMap((map) =>
      map.sources.map((path) => encodeURI(this.#sourceName(path)).replace(/[#?]/g, encodeURIComponent)),
    );
    const mappings = `;AAAA${maps.map((map) => `;${map.mappings};${map.toNextModule};`).join('')}`;
    const name = nameByContent(`${chunk.name}.cjs`, script);
    return {
      name,
      code: `${script}//# sourceMappingURL=${name}.map\n`,
      map: JSON.stringify({ version: 3, sources: [...sources, name], names: [], mappings }),
    };
  }

  /** The way from the chunks to a source, as if the built directory were in the project. */
  #sourceName(path: string): string {
    const { out, modules, places } = this.#options;
    const chunks = join(isWithin(modules.root, out) ? out : join(modules.root, 'build'), OWN_DIRECTORY);
    return (
      (isWithin(modules.root, path) ? slashedRelative(chunks, path) : pathInWorkspace(chunks, path)) ??
      posix.join('..', places.of(path))
    );
  }

  #entryOf(built: BuiltModule): string {
    const { path, module, imports } = built;
    const { places, modules, deferral, idOf } = this.#options;
    const { kind, code } = wrap(module, {
      targetOf: (each) => (imports.has(each) ? this.targetOf(imports.get(each)!) : undefined),
      defers: (specifier) => deferral.defers(path, module, specifier),
      idOf,
    });
    const requests = [
      ...built.requests
        .filter(({ link }) => link.path !== undefined)
        .map(({ specifier, format, link }) => [requestKey(specifier, format), this.targetOf(link)]),
      ...locatedBy(built, this.#options).map(([key, link]) => [
        key,
        link.package ? this.targetOf(link) : places.of(link.path!),
      ]),
    ];
    const names = kind === 'commonjs' && this.#imported.has(path) ? exportNamesOf(modules, path) : [];
    const rest = [places.of(path), requests.length > 0 ? Object.fromEntries(requests) : null, names];
    return `["${kind}", ${code}, ${JSON.stringify(rest.slice(0, names.length > 0 ? 3 : requests.length > 0 ? 2 : 1)).slice(1)}`;
  }
}
