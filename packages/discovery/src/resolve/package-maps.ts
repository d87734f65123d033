// The `exports` and `imports` of a package.json. Every target that the conditions allow is returned,
// in order, because the first may be build output that does not exist yet.
import { asObject } from '../input/json-file.js';

/** The best of `entries` for a name, as in Node and TypeScript: an exact key, else the longest prefix before a `*`. */
export function matchPattern<Value>(
  entries: readonly (readonly [string, Value])[],
  name: string,
): { pattern: string; value: Value; fill: (target: string) => string } | undefined {
  let best: { pattern: string; value: Value; star: number } | undefined;
  for (const [pattern, value] of entries) {
    if (pattern === name) return { pattern, value, fill: (target) => target };
    const star = pattern.indexOf('*');
    if (star < 0 || name.length < pattern.length - 1) continue;
    if (!name.startsWith(pattern.slice(0, star)) || !name.endsWith(pattern.slice(star + 1))) continue;
    if (!best || star > best.star || (star === best.star && pattern.length > best.pattern.length)) {
      best = { pattern, value, star };
    }
  }
  if (!best) return undefined;
  const { pattern, value, star } = best;
  const matched = name.slice(star, name.length - (pattern.length - star - 1));
  return { pattern, value, fill: (target) => target.replaceAll('*', () => matched) };
}

export function mapTargets(map: unknown, name: string, conditions: readonly string[]): string[] {
  const match = matchPattern(Object.entries(asObject(map) ?? {}), name);
  return match ? allowedTargets(match.value, conditions).map(match.fill) : [];
}

/** `subpath` is `.` or starts with `./`. */
export function exportTargets(exports: unknown, subpath: string, conditions: readonly string[]): string[] {
  const hasSubpaths = Object.keys(asObject(exports) ?? {}).some((key) => key.startsWith('.'));
  return mapTargets(hasSubpaths ? exports : { '.': exports }, subpath, conditions);
}

function allowedTargets(value: unknown, conditions: readonly string[]): string[] {
  if (typeof value === 'string') return [value];
  if (Array.isArray(value)) return value.flatMap((each) => allowedTargets(each, conditions));
  return Object.entries(asObject(value) ?? {}).flatMap(([condition, each]) =>
    condition === 'default' || conditions.includes(condition) ? allowedTargets(each, conditions) : [],
  );
}
