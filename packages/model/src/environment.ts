export type Environment = Readonly<Record<string, string | undefined>>;

/** Whether `'NAME'`, `'NAME=value'`, or either of them after a `!`, is true of the variables. */
export function environmentMatches(condition: string, environment: Environment): boolean {
  if (condition.startsWith('!')) return !environmentMatches(condition.slice(1), environment);
  const equals = condition.indexOf('=');
  if (equals < 0) return Object.hasOwn(environment, condition) && environment[condition] !== undefined;
  return environment[condition.slice(0, equals)] === condition.slice(equals + 1);
}
