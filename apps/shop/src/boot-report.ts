import type { Report } from 'sinter-di';

const BAR_WIDTH = 30;

export function formatBootReport({ files, plan, beans, modulesLoaded, pool, cache, phases }: Report): string {
  const rows = {
    Files: `${files.found} found, ${files.parsed} parsed`,
    Plan: plan,
    Beans: `${beans.discovered} discovered, ${beans.removed} removed as unused`,
    Modules: `${modulesLoaded} loaded`,
    Pool: `${pool.type}, ${pool.threads} threads, ${pool.scanTasks} scan and ${pool.preloadTasks} preload tasks`,
    Resolver: `${cache.size} cached, ${cache.hits} hits, ${cache.misses} misses`,
  };
  const longest = Math.max(1, ...Object.values(phases));
  const width = Math.max(...[...Object.keys(rows), ...Object.keys(phases)].map((name) => name.length)) + 2;
  return [
    'Boot report',
    ...Object.entries(rows).map(([name, value]) => `  ${name.padEnd(width)}${value}`),
    '',
    ...Object.entries(phases).map(([name, milliseconds]) => {
      const bar = '█'.repeat(Math.round((milliseconds / longest) * BAR_WIDTH));
      return `  ${name.padEnd(width)}${milliseconds.toFixed(1).padStart(6)} ms ${bar}`.trimEnd();
    }),
  ].join('\n');
}
