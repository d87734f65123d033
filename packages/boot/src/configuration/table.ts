// The one list of settings. Validation, the JSON Schema and the reference page all come from it.
import { availableParallelism } from 'node:os';
import type { Exclusion } from '#model';
import {
  directoryOrFalse,
  exclusions,
  flag,
  keys,
  oneOf,
  pattern,
  seconds,
  text,
  texts,
  wholeNumber,
  type ValueType,
} from './value-types.js';
import type { Key } from '#api';

export interface Setting<T> {
  readonly type: ValueType<T>;
  readonly default: T;
  readonly description: string;
  /** For a default that depends on the machine. */
  readonly defaultText?: string | undefined;
}

function setting<T>(
  type: ValueType<T>,
  value: NoInfer<T>,
  description: string,
  defaultText?: string,
): Setting<T> {
  return { type, default: value, description, defaultText };
}

type Keys = readonly Key<unknown>[];

const cores = availableParallelism();

export const SETTINGS = {
  discovery: setting(
    flag,
    true,
    'Set to `false` to read no file: beans then come from `classes` and `beans` alone.',
  ),
  'discovery.mode': setting(
    oneOf('annotated', 'all'),
    'annotated',
    'With `all`, every exported concrete class is a bean, not only those with a scope or stereotype.',
  ),
  'discovery.include': setting(
    texts,
    [],
    'Globs, relative to the project, that take the place of the `include` of `tsconfig.json`.',
  ),
  'discovery.exclude': setting<readonly (string | Exclusion)[]>(
    exclusions,
    [],
    'Globs of files that hold no beans, each with optional conditions.',
  ),
  'discovery.tsconfig': setting<string | undefined>(
    text,
    undefined,
    'The tsconfig that selects and compiles the sources, relative to the project.',
    '`tsconfig.json`; for a build, `tsconfig.build.json`',
  ),
  'discovery.outDir': setting<string | undefined>(
    text,
    undefined,
    'Where the build is, if neither the tsconfig nor the running program shows that.',
    "the tsconfig's",
  ),
  'discovery.followImports': setting<boolean | undefined>(
    flag,
    undefined,
    'Whether the files that sources import are sources too, with the rest of a library behind `paths`.',
    'true if the tsconfig has `files` and no `include`',
  ),
  'discovery.cache': setting(
    directoryOrFalse,
    'node_modules/.cache/sinter',
    'The directory of the index, or `false` for none.',
  ),
  provided: setting(texts, [], 'The types that the program passes in at boot, for tools that do not run it.'),
  alternatives: setting<Keys>(
    keys,
    [],
    'Alternatives, or alternative stereotypes, to enable. They beat those that a `@Priority` enables.',
  ),
  interceptors: setting<Keys>(keys, [], 'Interceptors without a `@Priority` to enable, outermost first.'),
  decorators: setting<Keys>(keys, [], 'Decorators without a `@Priority` to enable, outermost first.'),
  'bootstrap.concurrentDeployment': setting(flag, true, 'Whether the scan may use worker threads.'),
  'bootstrap.preloaderThreadPoolSize': setting(
    wholeNumber(0, 1024),
    Math.max(1, cores - 1),
    'Threads that resolve observers ahead of time. 0 turns preloading off.',
    'cores - 1, at least 1',
  ),
  'bootstrap.loading': setting(
    oneOf('eager', 'lazy'),
    'eager',
    "Whether a bean's module is loaded during boot, or on first use.",
  ),
  'bootstrap.storePlan': setting(
    flag,
    true,
    'Whether the validated plan is kept beside the index, for later boots of the same program.',
  ),
  'bootstrap.allowOptimizedCleanup': setting(
    flag,
    true,
    'Whether unused beans are removed, and boot-only data released.',
  ),
  'bootstrap.unusedBeans.excludeType': setting(
    pattern,
    'NONE',
    'Keeps the beans with a type name, or a `file#Name`, in which this expression finds a match.',
  ),
  'bootstrap.unusedBeans.excludeAnnotation': setting(
    pattern,
    'NONE',
    'Keeps the beans with an annotation in whose name this expression finds a match.',
  ),
  'bootstrap.vetoTypesWithoutBeanDefiningAnnotation': setting(
    pattern,
    'NONE',
    'In `all` mode, classes whose name or `file#Name` matches still need a scope or stereotype.',
  ),
  'executor.threadPoolType': setting(
    oneOf('AUTO', 'FIXED', 'FIXED_TIMEOUT', 'SINGLE_THREAD', 'COMMON', 'NONE'),
    'AUTO',
    '`AUTO` starts threads only where the work pays for them. `COMMON` is one pool for all containers.',
  ),
  'executor.threadPoolSize': setting(wholeNumber(1, 1024), cores, 'The number of scanning threads.', 'cores'),
  'executor.threadPoolKeepAliveTime': setting(
    seconds,
    60,
    'Seconds until an idle thread of a `FIXED_TIMEOUT` pool ends.',
  ),
  'executor.threadPoolDebug': setting(flag, false, "Prints each task's thread and time to standard error."),
  'resolution.cacheSize': setting(wholeNumber(1), 65_536, "The most entries in each resolver's LRU cache."),
  'conversation.timeout': setting(
    wholeNumber(1),
    600_000,
    'Milliseconds until an idle long-running conversation is destroyed.',
  ),
  'conversation.concurrentAccessTimeout': setting(
    wholeNumber(0),
    1000,
    'Milliseconds that a request waits for a conversation that another is using.',
  ),
  'shutdown.timeout': setting(
    wholeNumber(1),
    10_000,
    'Milliseconds that `close()` waits for running work, and then for each destruction.',
  ),
  'shutdown.signals': setting(
    flag,
    false,
    'Whether SIGTERM and SIGINT close the container, and then end the process.',
  ),
  'proxy.dump': setting<string | undefined>(
    text,
    undefined,
    "A directory to which each client proxy's generated code is written.",
    'none',
  ),
  probe: setting(
    flag,
    false,
    'Whether [Probe](probe.md) records the container, and serves its page. An object with further settings turns it on too.',
  ),
  'probe.port': setting(
    wholeNumber(0, 65_535),
    0,
    "The port of Probe's page on 127.0.0.1. 0 takes any free one.",
  ),
  'probe.export': setting<string | undefined>(
    text,
    undefined,
    "A file, relative to the project, to which Probe's page is written after the boot.",
    'none',
  ),
  'probe.invocations': setting(wholeNumber(0), 200, 'The call trees that Probe keeps.'),
  'probe.excludeCalls': setting(
    pattern,
    'NONE',
    'Probe records no calls of the beans whose name or `file#Name` matches.',
  ),
  'probe.excludeEvents': setting(pattern, 'NONE', 'The same for the types of events.'),
  'probe.accessors': setting(flag, false, 'Whether Probe records getters and setters too.'),
  'probe.values': setting(flag, false, 'Whether Probe shows arguments, results and payloads.'),
  'build.entries': setting(
    texts,
    [],
    'Globs of further entry points for `sinter build`, and of modules that are loaded by a computed path.',
  ),
  'build.external': setting(
    texts,
    [],
    'Packages that `sinter build` leaves in `node_modules`. A `*` stands for any text.',
  ),
  'build.assets': setting(texts, [], 'Globs of files that `sinter build` copies, and cannot find by itself.'),
  'build.defer': setting(
    flag,
    false,
    'Has `sinter build` and `sinter dev` evaluate an imported package at its first use.',
  ),
  'build.eager': setting(texts, [], 'Packages that are never deferred. A `*` stands for any text.'),
  'build.loadWhenIdle': setting(
    flag,
    false,
    'Has a built app evaluate its deferred packages one by one once it is idle.',
  ),
  'build.nodeFlags': setting(
    texts,
    [],
    'The flags that Node will run the built app with, for which its code caches are made.',
  ),
  nonPortableMode: setting(flag, false, 'Lets extensions use the `BeanManager` before validation.'),
};

export type SettingKey = keyof typeof SETTINGS;
export type Settings = { readonly [K in SettingKey]: (typeof SETTINGS)[K]['default'] };

export const SETTING_KEYS = Object.keys(SETTINGS) as SettingKey[];

export function variableOf(key: SettingKey): string {
  return `SINTER_${key.replace(/[A-Z]/g, '_$&').replaceAll('.', '_').toUpperCase()}`;
}
