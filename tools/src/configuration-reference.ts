// Writes the JSON Schema and the table in docs/configuration.md from the table of settings.
import { readFileSync, writeFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { SETTING_KEYS, SETTINGS, variableOf } from '@sinter/boot';

interface ObjectSchema {
  type: 'object' | ['object', 'boolean'];
  additionalProperties: false;
  properties: Record<string, object>;
}

const group = (): ObjectSchema => ({ type: 'object', additionalProperties: false, properties: {} });

export function configurationSchema(): object {
  const root = group();
  root.properties.$schema = { type: 'string' };
  for (const key of SETTING_KEYS) {
    const { type, description, defaultText, default: value } = SETTINGS[key];
    const path = key.split('.');
    const leaf = path.pop()!;
    const parent = path.reduce((above, name) => (above.properties[name] ??= group()) as ObjectSchema, root);
    parent.properties[leaf] = SETTING_KEYS.some((other) => other.startsWith(`${key}.`))
      ? { description, ...group(), type: ['object', 'boolean'] }
      : { description, ...type.schema, ...(defaultText === undefined && { default: value }) };
  }
  return { $schema: 'http://json-schema.org/draft-07/schema#', title: 'sinter.config.json', ...root };
}

export function settingsList(): string {
  return SETTING_KEYS.map((key) => {
    const { type, description, defaultText, default: value } = SETTINGS[key];
    const shown = defaultText ?? `\`${JSON.stringify(value)}\``;
    return `- **\`${key}\`** (\`${variableOf(key)}\`): ${type.expected}. Default: ${shown}. ${description}\n`;
  }).join('');
}

export const PAGE = new URL('../../docs/configuration.md', import.meta.url);
export const SCHEMA = new URL('../../schema.json', import.meta.url);

if (process.argv[1] === fileURLToPath(import.meta.url)) {
  writeFileSync(SCHEMA, `${JSON.stringify(configurationSchema(), null, 2)}\n`);
  writeFileSync(
    PAGE,
    readFileSync(PAGE, 'utf8').replace(/(?<=<!-- settings -->\n\n)[^]*(?=\n<!-- end -->)/, settingsList),
  );
}
