import { join, relative } from 'node:path';
import { SCRIPT_HEAD, SCRIPT_TAIL, wrap, type Target } from '#compiling';
import type { Planned } from '#wiring';
import { OWN_DIRECTORY, POSITION_BITS, requestKey, type External, type Place } from '../run/manifest.js';
import { slashed } from '../slashed.js';
import type { PlannedChunk } from './chunks.js';
import { isBuiltIn, type BuiltModule, type Link } from './module-graph.js';

export interface LinkOptions {
  readonly out: string;
  /** Where a module is to take itself to be, from the built directory. */
  placeOf(path: string): string;
  readonly packageTypes: Planned['packageTypes'];
}

/** Gives each module its number, and writes the chunks' text. */
export class Linker {
  readonly externals: Record<string, External> = {};
  readonly #options: LinkOptions;
  readonly #numbers = new Map<BuiltModule, number>();

  constructor(chunks: readonly PlannedChunk[], options: LinkOptions) {
    this.#options = options;
    for (const [index, { modules }] of chunks.entries())
      for (const [position, each] of modules.entries())
        this.#numbers.set(each, (index << POSITION_BITS) + position);
  }

  targetOf(link: Link): Target {
    if (isBuiltIn(link)) return this.#numbers.get(link)!;
    if (!link.package) return link.specifier;
    const { name, directory } = link.package;
    const [installed, file] = [
      slashed(relative(this.#options.out, directory)),
      slashed(relative(directory, link.path!)),
    ];
    const target = `${installed}/${file}`;
    this.externals[target] ??= {
      specifier: link.specifier.startsWith(name) ? link.specifier : `${name}/${file}`,
      name,
      installed,
      file,
    };
    return target;
  }

  /** Each module takes one line before its body and one after it, and the chunk one before all of them. */
  render({ name, modules }: PlannedChunk): { code: string; map: string } {
    const entries = modules.map((each) => this.#entryOf(each));
    const home = join(this.#options.out, OWN_DIRECTORY);
    const maps = modules.map(({ module }) => module.map);
    const sources = maps.flatMap((map) =>
      map.sources.map((path) =>
        encodeURI(slashed(relative(home, path))).replace(/[#?]/g, encodeURIComponent),
      ),
    );
    const mappings = `;AAAA${maps.map((map) => `;${map.mappings};${map.onward};`).join('')}`;
    return {
      code: `${SCRIPT_HEAD}[\n${entries.join(',\n')}\n]${SCRIPT_TAIL}\n//# sourceMappingURL=${name}.map\n`,
      map: JSON.stringify({ version: 3, sources: [...sources, name], names: [], mappings }),
    };
  }

  #entryOf({ path, module, links, follows }: BuiltModule): string {
    const { kind, code } = wrap(module, {
      follows,
      targetOf: (imported) => (links.has(imported) ? this.targetOf(links.get(imported)!) : undefined),
      idOf: this.#options.packageTypes,
    });
    const { requests, locatesItself, computedAt, borrowsRequire } = module;
    if (
      kind !== 'commonjs' &&
      requests.length === 0 &&
      !locatesItself &&
      computedAt === undefined &&
      !borrowsRequire
    )
      return kind === 'module' ? code : `["${kind}", ${code}]`;
    const targets = requests.flatMap((each) =>
      links.has(each)
        ? [[requestKey(each.specifier, each.format), this.targetOf(links.get(each)!)] as const]
        : [],
    );
    const place: Place = [this.#options.placeOf(path), Object.fromEntries(targets)];
    return `["${kind}", ${code}, ${JSON.stringify(place)}]`;
  }
}
