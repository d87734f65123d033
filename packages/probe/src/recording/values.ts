import { inspect, types } from 'node:util';

const MAX_LENGTH = 400;

/** A short text, made at once so that the value is not kept alive. Getters and custom inspection do not run. */
export function formatValue(value: unknown): string {
  try {
    const text = inspect(value, {
      depth: 2,
      breakLength: Infinity,
      compact: true,
      customInspect: false,
      maxArrayLength: 10,
      maxStringLength: 120,
    });
    return text.length > MAX_LENGTH ? `${text.slice(0, MAX_LENGTH)}…` : text;
  } catch {
    return '(cannot be shown)';
  }
}

/** A message often quotes values, so without `values` there is only the class. */
export function formatError(error: unknown, values: boolean): string {
  if (!types.isNativeError(error)) return values ? formatValue(error) : 'failed';
  const name = error.constructor.name;
  return values ? `${name}: ${formatValue(error.message)}` : name;
}
