// What Node gives a module besides its imports: `require`, `module`, `import()` and `import.meta`.
import { createRequire } from 'node:module';
import { dirname } from 'node:path';
import { pathToFileURL } from 'node:url';
import type { Definition, Host } from './host.js';

export interface ModuleObject {
  exports: unknown;
  loaded: boolean;
  readonly id: string;
  readonly filename: string;
  readonly path: string;
  readonly parent: object | null;
  readonly require: NodeJS.Require;
  readonly children: never[];
  readonly paths: never[];
}

export function moduleObjectOf(
  host: Host,
  definition: Definition,
  exports: object,
  require: NodeJS.Require,
  isMain: boolean,
): ModuleObject {
  const filename = host.pathOf(definition);
  // Old scripts run their command line if they have no parent.
  const parent = isMain ? null : {};
  return {
    exports,
    loaded: false,
    id: isMain ? '.' : filename,
    filename,
    path: dirname(filename),
    parent,
    require,
    children: [],
    paths: [],
  };
}

type OwnRequire = ((specifier: string) => unknown) & { host: Host; ofNode(): NodeJS.Require };

/** Few modules use these, so they are not made for each. */
const OF_REQUIRE = Object.create(Function.prototype, {
  main: {
    get(this: OwnRequire) {
      return (this.host.main as { moduleObject?: object } | undefined)?.moduleObject;
    },
  },
  ...Object.fromEntries(
    (['resolve', 'cache', 'extensions'] as const).map((key) => [
      key,
      {
        get(this: OwnRequire) {
          return this.ofNode()[key];
        },
      },
    ]),
  ),
}) as object;

export function requireOf(host: Host, definition: Definition): NodeJS.Require {
  let native: NodeJS.Require | undefined;
  const ofNode = (): NodeJS.Require => (native ??= createRequire(host.pathOf(definition)));
  const require = (specifier: string): unknown => {
    const target = host.resolve(definition, specifier, 'require');
    return target === undefined ? ofNode()(specifier) : host.open(target).required();
  };
  return Object.setPrototypeOf(Object.assign(require, { host, ofNode }), OF_REQUIRE) as NodeJS.Require;
}

export async function importFrom(
  host: Host,
  definition: Definition,
  specifier: string,
  options: ImportCallOptions | undefined,
  asNode: boolean,
): Promise<unknown> {
  const target = host.resolve(definition, specifier, 'import');
  if (target !== undefined) return host.open(target).imported(asNode);
  const url = /^\.\.?\//.test(specifier)
    ? new URL(specifier, pathToFileURL(host.pathOf(definition))).href
    : specifier;
  return options?.with?.type === 'json' ? import(url, { with: { type: 'json' } }) : import(url);
}

export function importMetaOf(host: Host, definition: Definition, main: boolean): object {
  const filename = host.pathOf(definition);
  const url = pathToFileURL(filename).href;
  const resolve = (specifier: string): string =>
    /^(?:\.{0,2}\/|[a-z]+:)/.test(specifier)
      ? new URL(specifier, url).href
      : pathToFileURL(createRequire(filename).resolve(specifier)).href;
  return { __proto__: null, dirname: dirname(filename), filename, main, resolve, url };
}
