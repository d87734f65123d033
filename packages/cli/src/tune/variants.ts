import { SETTINGS, type Configuration, type SettingKey, type Settings } from '#boot';

export type Changes = Partial<Settings>;

/** Settings to try. Those of one group exclude each other. */
export interface Variant {
  readonly group: 'current' | 'pool' | 'preloader' | 'loading';
  readonly changes: Changes;
}

/** The current settings first. The preloader and loading only act in a boot that `runs`. */
export function variantsOf(settings: Settings, runs: boolean): Variant[] {
  const cores = SETTINGS['executor.threadPoolSize'].default;
  const threaded = settings['bootstrap.concurrentDeployment']
    ? {}
    : { 'bootstrap.concurrentDeployment': true };
  const groups: Record<Exclude<Variant['group'], 'current'>, Changes[]> = {
    pool: [
      { 'executor.threadPoolType': 'AUTO', ...threaded },
      { 'executor.threadPoolType': 'NONE' },
      ...[...new Set([Math.min(2, cores), cores])].map((size): Changes => ({
        'executor.threadPoolType': 'FIXED',
        'executor.threadPoolSize': size,
        ...threaded,
      })),
    ],
    preloader: [0, SETTINGS['bootstrap.preloaderThreadPoolSize'].default].map((size) => ({
      'bootstrap.preloaderThreadPoolSize': size,
    })),
    loading: [{ 'bootstrap.loading': 'eager' }, { 'bootstrap.loading': 'lazy' }],
  };
  const differs = (changes: Changes): boolean =>
    Object.entries(changes).some(([key, value]) => settings[key as SettingKey] !== value);
  const tried = runs ? (['pool', 'preloader', 'loading'] as const) : (['pool'] as const);
  return [
    { group: 'current', changes: {} },
    ...tried.flatMap((group) => groups[group].filter(differs).map((changes) => ({ group, changes }))),
  ];
}

/** Nests keys of the form `group.name`, as `sinter.config.json` does. */
export function toConfiguration(changes: Changes): Configuration {
  const configuration: Record<string, Record<string, unknown>> = {};
  for (const [key, value] of Object.entries(changes)) {
    const [group, name] = key.split('.') as [string, string];
    (configuration[group] ??= {})[name] = value;
  }
  return configuration;
}
