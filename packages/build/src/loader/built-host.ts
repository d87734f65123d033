import { existsSync, realpathSync } from 'node:fs';
import { isBuiltin } from 'node:module';
import { basename, dirname, isAbsolute, join, relative, resolve, sep } from 'node:path';
import { fileURLToPath } from 'node:url';
import { compileChunk, type Chunk } from './code-cache.js';
import type { DeferralObserver } from './deferred.js';
import { ExternalModule } from './external-module.js';
import type { Definition, Format, Host, Target } from './host.js';
import { loadWhenIdle } from './idle-loading.js';
import { instantiate } from './instantiate.js';
import type { LoadedModule } from './loaded-module.js';
import {
  LOADER,
  locationKey,
  OWN_DIRECTORY,
  placeInside,
  POSITION_BITS,
  requestKey,
  type ChunkEntry,
  type External,
  type Manifest,
} from './manifest.js';
import { ModuleContext } from './module-context.js';
import { createNodeRequire } from './node-loader.js';
import type { StartRecorder } from './start-recorder.js';

const PATH = /^(?:\.\.?(?:[\\/]|$)|file:)/;
const ENDINGS = ['', '.js', '.json', '/index.js'];

/** Serves the modules of a built directory. A target is a module's number, or names an external module. */
export class BuiltHost implements Host {
  main: LoadedModule | undefined;
  mark: Host['mark'] = () => {};
  readonly deferralObserver: DeferralObserver | undefined;
  /** How many of the chunks so far had a code cache that V8 accepted, and how many did not. */
  readonly codeCaches = { used: 0, rejected: 0 };
  readonly #recorder: StartRecorder | undefined;
  readonly #directory: string;
  readonly #manifest: Manifest;
  readonly #entries: (readonly ChunkEntry[] | undefined)[] = [];
  readonly #modules = new Map<Target, LoadedModule>();
  /** The definitions of the opened modules that have requests, by their places. */
  readonly #requesting = new Map<string, Definition>();
  readonly #compiled: Chunk[] | undefined;

  /** `compiled` gets each chunk that is compiled, for a process that is to write their caches. */
  constructor(directory: string, manifest: Manifest, compiled?: Chunk[], recorder?: StartRecorder) {
    this.#recorder = recorder;
    this.deferralObserver = recorder ?? (manifest.loadsWhenIdle ? loadWhenIdle() : undefined);
    this.#directory = directory;
    this.#manifest = manifest;
    this.#compiled = compiled;
  }

  open(target: Target): LoadedModule {
    let module = this.#modules.get(target);
    if (!module) {
      module = this.#recorder?.watch(target, () => this.#create(target)) ?? this.#create(target);
      this.#modules.set(target, module);
    }
    return module;
  }

  /** The module that a file of the built directory stands for. */
  openPlace(place: string): LoadedModule {
    if (!Object.hasOwn(this.#manifest.places, place)) throw this.#replaced(place);
    return this.open(this.#manifest.places[place]!);
  }

  resolve(from: Definition, specifier: string, format: Format): Target | undefined {
    const key = requestKey(specifier, format);
    const known = from.requests?.[key] ?? this.#manifest.packages[key];
    if (known !== undefined) return known;
    if (isBuiltin(specifier)) return specifier;
    const place = this.#placeOf(from, specifier);
    return place === undefined ? undefined : this.#manifest.places[place];
  }

  locate(from: Definition, specifier: string, format: Format): string | undefined {
    const found =
      (from.requests?.[locationKey(specifier, format)] as string | undefined) ??
      this.#placeOf(from, specifier);
    if (found === undefined) return undefined;
    const { externals } = this.#manifest;
    return Object.hasOwn(externals, found)
      ? this.#find(externals[found]!)
      : join(this.#directory, placeInside(found));
  }

  /** A name is looked for among the built-in packages first, so that it does not lead to a second copy of one. */
  fallbackParent(from: Definition, specifier: string): string {
    return PATH.test(specifier) || from.place.startsWith(`${OWN_DIRECTORY}/`)
      ? this.pathOf(from)
      : this.ownFile(LOADER);
  }

  pathOf({ place }: Definition): string {
    return sep === '/' && place[0] !== '.' ? `${this.#directory}/${place}` : join(this.#directory, place);
  }

  relocate(path: string): string {
    for (const [place, prevails] of Object.entries(this.#manifest.above)) {
      const original = join(this.#directory, place);
      const rest = relative(original, path);
      if (rest.startsWith('..') || isAbsolute(rest) || (!prevails && existsSync(original))) continue;
      return join(this.#directory, placeInside(place), rest) + (/[\\/]$/.test(path) ? sep : '');
    }
    return path;
  }

  /** The `require` of a file of the built directory. Undefined for any other file. */
  requireAt(path: string): NodeJS.Require | undefined {
    // Older versions of V8 take a chunk's name from its cache, where it is relative.
    const isChunk = path.startsWith(`${OWN_DIRECTORY}/`) && this.#manifest.chunks.includes(basename(path));
    if (!isChunk && !isAbsolute(path)) return undefined;
    const place = isChunk ? path : this.#relative(path) + (/[\\/]$/.test(path) ? '/_' : '');
    const known = this.#requesting.get(place);
    if (!known && /^(?:\.\.|node_modules)\//.test(place)) return undefined;
    return new ModuleContext(
      this,
      known ?? { kind: 'commonjs', run() {}, place: place.replace(/^\//, '') },
      undefined,
    ).require;
  }

  ownFile(name: string): string {
    return join(this.#directory, OWN_DIRECTORY, name);
  }

  /** Reads one of the build's own files, which a later build may have removed. */
  readOwn<Result>(name: string, read: (path: string) => Result): Result {
    try {
      return read(this.ownFile(name));
    } catch (error) {
      throw existsSync(this.ownFile(name)) ? error : this.#replaced(`${OWN_DIRECTORY}/${name}`);
    }
  }

  #replaced(file: string): Error {
    const message = `${file} is not part of the build in ${this.#directory} that this process runs.\nIf that build has been replaced, restart the app. Otherwise copy the built directory again.`;
    return Object.assign(new Error(message), { code: 'build-replaced' });
  }

  #relative(path: string): string {
    return relative(this.#directory, path).replaceAll(sep, '/');
  }

  /** The place of the built module that a path leads to. */
  #placeOf(from: Definition, specifier: string): string | undefined {
    if (!PATH.test(specifier) && !isAbsolute(specifier)) return undefined;
    const { relatives } = this.#manifest;
    if (dirname(from.place) === OWN_DIRECTORY && Object.hasOwn(relatives, specifier))
      return relatives[specifier];
    const path = specifier.startsWith('file:')
      ? fileURLToPath(specifier)
      : resolve(dirname(this.pathOf(from)), specifier);
    const stem = this.#relative(path);
    return ENDINGS.map((ending) => stem + ending).find((place) =>
      Object.hasOwn(this.#manifest.places, place),
    );
  }

  #create(target: Target): LoadedModule {
    if (typeof target === 'string') {
      const { externals } = this.#manifest;
      const external = Object.hasOwn(externals, target) ? externals[target] : undefined;
      return new ExternalModule({
        path: external ? this.#find(external) : target,
        specifier: external?.specifier ?? target,
        parent: join(this.#directory, 'package.json'),
        detectedNames: () => external?.detectedNames ?? [],
      });
    }
    const chunk = target >> POSITION_BITS;
    const entries = (this.#entries[chunk] ??= this.readOwn(this.#manifest.chunks[chunk]!, (path) =>
      this.#load(path),
    ));
    const [kind, run, place, requests, names] = entries[target - (chunk << POSITION_BITS)]!;
    const definition = { kind, run, place, requests, detectedNames: names && (() => names) };
    if (requests) this.#requesting.set(place, definition);
    return instantiate(this, definition);
  }

  #load(path: string): ChunkEntry[] {
    // Node applies a source map only to a file that it has loaded itself.
    if (process.sourceMapsEnabled && !this.#compiled) return createNodeRequire(path)(path) as ChunkEntry[];
    const chunk = compileChunk(path, this.#compiled !== undefined);
    this.#compiled?.push(chunk);
    this.codeCaches[chunk.script.cachedDataRejected === false ? 'used' : 'rejected']++;
    return chunk.script.runInThisContext() as ChunkEntry[];
  }

  /** The file that the build has chosen, since `require` would go by other conditions than `import`. */
  #find({ specifier, name, homes, file }: External): string {
    const inside = (place: string): boolean => place.startsWith(`${OWN_DIRECTORY}/`);
    const above = createNodeRequire(join(this.#directory, 'package.json')).resolve.paths(name) ?? [];
    const home = [
      `node_modules/${name}`,
      ...homes.filter((each) => !inside(each)),
      ...above.map((each) => join(each, name)),
      ...homes.filter(inside),
    ]
      .map((each) => resolve(this.#directory, each))
      .find((each) => existsSync(each));
    return home !== undefined && existsSync(join(home, file)) ? realpathSync(join(home, file)) : specifier;
  }
}
