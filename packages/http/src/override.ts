/**
 * Gives one request's object a method of its own. Never write `object.name = () => ...` for that: V8 puts
 * such a function straight into the old generation, where it keeps the whole request alive until a full collection.
 */
export function override<Target, Name extends keyof Target>(
  target: Target,
  name: Name,
  method: Target[Name],
): void {
  target[name] = method;
}
