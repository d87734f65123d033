// The figures of public apps. The suite does not build those, so they are entered in benchmarks/public-apps.json.
import { readFileSync } from 'node:fs';
import { figure, table } from './tables.js';

export interface PublicApps {
  /** The date, the machine, the version of Node, the number of runs, and any change made to an app. */
  readonly conditions: string;
  readonly apps: readonly PublicApp[];
}

interface PublicApp {
  /** The owner and the name on GitHub. */
  readonly repository: string;
  readonly commit: string;
  /** The first is the baseline. A build whose figures are null has not been measured. */
  readonly builds: readonly { name: string; cpuMs: number | null; memoryMiB: number | null }[];
}

export function readPublicApps(): PublicApps {
  return JSON.parse(readFileSync(new URL('../../public-apps.json', import.meta.url), 'utf8')) as PublicApps;
}

export function publicAppsSection({ conditions, apps }: PublicApps): string {
  const tables = apps.flatMap(({ repository, commit, builds }) => {
    const baseline = builds[0]?.cpuMs;
    if (!baseline) return [];
    const body = builds.flatMap(({ name, cpuMs, memoryMiB }) =>
      cpuMs ? [[name, figure(cpuMs), (baseline / cpuMs).toFixed(2), memoryMiB ? figure(memoryMiB) : '']] : [],
    );
    const title = `[${repository}](https://github.com/${repository})${commit && ` at \`${commit}\``}`;
    return [table([title, 'CPU ms to listen', 'Speed-up', 'MiB'], body, 'right')];
  });
  return tables.length === 0 ? 'Not measured.' : [...tables, conditions].join('\n\n').trimEnd();
}
