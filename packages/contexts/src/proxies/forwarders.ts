import { generate, HOT, quote } from '../generate.js';
import type { Members, ProxyShape, ProxySource } from './proxy-source.js';
import { currentFrame } from '../ambient.js';

type Method = (...args: unknown[]) => unknown;

function reach(fallback: string): string {
  return `pin.instance ?? (pin.frame === (frames = currentFrame()) ? pin.inFrame : source.${fallback})`;
}

const CURRENT = `let frames;\n  const instance = ${reach('currentIn(frames)')};`;
const PEEK = `let frames;\n  const instance = ${reach('peek()')};`;

// The generated forms. Each has a property access of its own, which V8 can specialize and inline.
function methodCode(name: string, async: boolean): string {
  const key = quote(name);
  return async
    ? `{ [${key}](...args) {\n  ${PEEK}\n` +
        `  return instance === undefined ? source.callAsync(${key}, args) : instance[${key}](...args);\n} }[${key}]`
    : `{ [${key}](...args) {\n  ${CURRENT}\n  return instance[${key}](...args);\n} }[${key}]`;
}

function getterCode(name: string): string {
  return `function () {\n  ${CURRENT}\n  return instance[${quote(name)}];\n}`;
}

/** All the code that a proxy of this shape can come to run, for `proxy.dump`. */
export function forwarderCode(label: string, shape: ProxyShape): string {
  const methods = [...shape.methods].map(
    (name) => `proxy[${quote(name)}] = ${methodCode(name, shape.async.has(name))};`,
  );
  const getters = [...shape.properties].map(
    (name) => `Object.defineProperty(proxy, ${quote(name)}, { get: ${getterCode(name)} });`,
  );
  return [`// Client proxy of ${quote(label)}`, ...methods, ...getters].join('\n\n') + '\n';
}

export function callOn(instance: Members, name: PropertyKey, args: unknown[]): unknown {
  return (instance[name] as Method)(...args);
}

/** The general form of a forwarder. */
export function forwardCall(
  source: ProxySource,
  name: PropertyKey,
  async: boolean,
  args: unknown[],
): unknown {
  const instance = async ? source.peek() : source.current();
  return instance === undefined ? source.callAsync(name as string, args) : callOn(instance, name, args);
}

/**
 * A method that forwards. Once hot, it puts generated code on `holder`, an object in the proxy's prototype
 * chain. V8 inlines a prototype's method only if that has never been overwritten, so this is the first to be put there.
 */
export function generalMethod(holder: object, source: ProxySource, name: string, async: boolean): Method {
  let calls = 0;
  const general: Method = (...args) => {
    if (++calls === HOT) {
      const value =
        generate<Method>(`return ${methodCode(name, async)};`, { source, pin: source.pin(), currentFrame }) ??
        general;
      Reflect.defineProperty(holder, name, { value, writable: true, configurable: true });
    }
    return forwardCall(source, name, async, args);
  };
  return general;
}

/** The same for a field or an accessor: what reads it. */
export function generalGetter(holder: object, source: ProxySource, name: string): () => unknown {
  let reads = 0;
  const general = (): unknown => {
    if (++reads === HOT) {
      const get =
        generate<() => unknown>(`return ${getterCode(name)};`, { source, pin: source.pin(), currentFrame }) ??
        general;
      const set = (value: unknown): unknown => (source.current()[name] = value);
      Reflect.defineProperty(holder, name, { get, set, configurable: true });
    }
    return source.current()[name];
  };
  return general;
}
