import { inspect } from 'node:util';
import { nearestName, type Findings } from '#resolution';
import { SETTING_KEYS, SETTINGS, variableOf, type SettingKey, type Settings } from './table.js';

export const CONFIG_FILE = 'sinter.config.json';

/** The values that one source gives. */
export type Layer = Map<SettingKey, { readonly value: unknown; readonly source: string }>;

export interface EffectiveConfiguration {
  readonly settings: Settings;
  /** Where each value that is not a default came from. */
  readonly origins: Readonly<Partial<Record<SettingKey, string>>>;
}

const GROUPS = new Set(
  SETTING_KEYS.filter((key) => key.includes('.')).map((key) => key.slice(0, key.lastIndexOf('.'))),
);

function isSettingKey(key: string): key is SettingKey {
  return Object.hasOwn(SETTINGS, key);
}

function isObject(value: unknown): value is object {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

function suggestion(wrong: string, names: readonly string[]): string {
  const leaf = (name: string): string => name.slice(name.lastIndexOf('.') + 1);
  const nearest = names.find((name) => leaf(name) === leaf(wrong)) ?? nearestName(wrong, names);
  return nearest ? ` Did you mean ${nearest}?` : '';
}

function reportInvalid(
  findings: Findings,
  key: string,
  value: unknown,
  source: string,
  expected: string,
): void {
  const shown =
    typeof value === 'string' ? JSON.stringify(value) : inspect(value, { breakLength: Infinity, depth: 2 });
  findings.problem(
    'invalid-configuration',
    `${key} is ${shown} in ${source}.\nIt must be ${expected}.`,
    source === CONFIG_FILE ? { file: source } : {},
  );
}

function put(layer: Layer, findings: Findings, key: SettingKey, value: unknown, source: string): void {
  const { type } = SETTINGS[key];
  if (type.accepts(value)) layer.set(key, { value, source });
  else
    reportInvalid(findings, key, value, source, key === 'discovery' ? 'false, or an object' : type.expected);
}

/** `otherKeys` are allowed at the top, and are not settings. */
export function readObject(
  object: unknown,
  source: string,
  findings: Findings,
  otherKeys: readonly string[] = [],
): Layer {
  const layer: Layer = new Map();
  const walk = (group: object, prefix: string): void => {
    for (const [name, value] of Object.entries(group)) {
      const key = prefix + name;
      if (value === undefined || otherKeys.includes(key)) continue;
      if (GROUPS.has(key) && isObject(value)) {
        if (isSettingKey(key)) layer.set(key, { value: true, source });
        walk(value, `${key}.`);
      } else if (isSettingKey(key)) put(layer, findings, key, value, source);
      else if (GROUPS.has(key)) reportInvalid(findings, key, value, source, 'an object');
      else {
        const names = [...SETTING_KEYS, ...GROUPS, ...otherKeys];
        findings.warning(
          'unknown-configuration',
          `${key} in ${source} is not a setting, and is ignored.${suggestion(key, names)}`,
        );
      }
    }
  };
  if (isObject(object)) walk(object, '');
  else if (object !== undefined) reportInvalid(findings, 'The configuration', object, source, 'an object');
  return layer;
}

export function readEnvironment(environment: NodeJS.ProcessEnv, findings: Findings): Layer {
  const layer: Layer = new Map();
  const given = Object.keys(environment).filter((name) => name.startsWith('SINTER_'));
  if (given.length === 0) return layer;
  const keys = new Map(SETTING_KEYS.map((key) => [variableOf(key), key]));
  for (const name of given) {
    const key = keys.get(name);
    // `.env` files and Windows shells leave quotes, spaces and carriage returns around a value.
    const text = environment[name]!.trim().replace(/^(["'])(.*)\1$/s, '$2');
    if (!key) {
      findings.warning(
        'unknown-configuration',
        `The variable ${name} is not a setting, and is ignored.${suggestion(name, [...keys.keys()])}`,
      );
    } else if (text !== '') {
      put(layer, findings, key, SETTINGS[key].type.parse(text), `the variable ${name}`);
    }
  }
  return layer;
}

/** The first layer that has a key wins. */
export function mergeLayers(layers: readonly Layer[]): EffectiveConfiguration {
  const settings: Partial<Record<SettingKey, unknown>> = {};
  const origins: Partial<Record<SettingKey, string>> = {};
  for (const key of SETTING_KEYS) {
    const entry = layers.find((layer) => layer.has(key))?.get(key);
    settings[key] = entry ? entry.value : SETTINGS[key].default;
    if (entry) origins[key] = entry.source;
  }
  return { settings: settings as Settings, origins };
}
