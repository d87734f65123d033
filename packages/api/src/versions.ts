import { SinterError } from './errors.js';

/** Optional peers may be installed in any version, so that none blocks an install. Each is checked where it is used. */
export function requireVersion(
  user: string,
  library: string,
  found: string | undefined,
  oldest: string,
): void {
  if (found !== undefined && found.localeCompare(oldest, 'en', { numeric: true }) >= 0) return;
  throw new SinterError(
    'unsupported-version',
    `${user} needs ${library} ${oldest} or later, but this is ${found ?? 'an earlier one'}.\nUpgrade ${library}.`,
  );
}
