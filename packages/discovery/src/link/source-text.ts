import type { TypeSyntax, ValueSyntax } from '../scan/file-scan.js';

export function textOfValue(value: ValueSyntax): string {
  if (typeof value !== 'object' || value === null) return JSON.stringify(value);
  return value.is === undefined ? value.path.join('.') : value.text;
}

export function textOfType(type: TypeSyntax): string {
  if (typeof type === 'string') return type;
  if ('text' in type) return type.text;
  if (type.is === 'array') return `${textOfType(type.of)}[]`;
  const name = type.path.join('.');
  return type.args?.length ? `${name}<${type.args.map(textOfType).join(', ')}>` : name;
}
