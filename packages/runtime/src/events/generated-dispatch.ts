// The fast path for events: one generated function that calls each observer by its own name.
import { generate, quote } from '#contexts';
import type { SentEvent } from '../creation/recipe.js';
import type { LiveObserver } from './live-observer.js';

export type Dispatch = (payload: unknown, event: SentEvent) => void;

/** V8 does not optimize very large functions. */
const MAX_OBSERVERS = 100;

export function generateDispatch(observers: readonly LiveObserver[]): Dispatch | undefined {
  if (observers.length > MAX_OBSERVERS) return undefined;
  const scope: Record<string, LiveObserver> = {};
  const steps = observers.map((observer, index) => {
    const name = `o${index}`;
    scope[name] = observer;
    const method = observer.observer.call.name;
    if (!observer.direct || method.startsWith('#')) return `${name}.notify(payload, event);`;
    return (
      `if ((instance = ${name}.live.peek()) === undefined) ${name}.notify(payload, event);\n` +
      `else if ((result = instance[${quote(method)}](payload)) !== undefined) ${name}.follow(result);`
    );
  });
  return generate(
    `return function dispatch(payload, event) {\nlet instance, result;\n${steps.join('\n')}\n};`,
    scope,
  );
}
