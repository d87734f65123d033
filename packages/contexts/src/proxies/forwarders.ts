import { generate, HOT, quote } from '../generate.js';
import type { Members, ProxyShape, ProxySource } from './proxy-source.js';

type Method = (...args: unknown[]) => unknown;

// The generated forms. Each has a property access of its own, which V8 can specialize and inline.
function methodCode(name: string, async: boolean): string {
  const key = quote(name);
  return async
    ? `{ [${key}](...args) {\n  const instance = source.cached ?? source.peek();\n` +
        `  return instance === undefined ? source.callAsync(${key}, args) : instance[${key}](...args);\n} }[${key}]`
    : `{ [${key}](...args) {\n  return (source.cached ?? source.current())[${key}](...args);\n} }[${key}]`;
}

function getterCode(name: string): string {
  return `function () {\n  return (source.cached ?? source.current())[${quote(name)}];\n}`;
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
  const instance = source.cached ?? (async ? source.peek() : source.current());
  return instance === undefined ? source.callAsync(name as string, args) : callOn(instance, name, args);
}

/** Gives the proxy a method that forwards. Once hot, it makes way for generated code. */
export function installMethod(proxy: object, source: ProxySource, name: string, async: boolean): Method {
  const define = (value: Method): unknown =>
    Reflect.defineProperty(proxy, name, { value, writable: true, configurable: true });
  let calls = 0;
  const general: Method = (...args) => {
    // A test's spy may have taken its place meanwhile.
    if (++calls === HOT && (proxy as Members)[name] === general) {
      define(generate<Method>(`return ${methodCode(name, async)};`, { source }) ?? general);
    }
    return forwardCall(source, name, async, args);
  };
  define(general);
  return general;
}

/** The same for a field or an accessor. */
export function installProperty(proxy: object, source: ProxySource, name: string): void {
  const set = (value: unknown): void => void (source.current()[name] = value);
  const define = (get: () => unknown): unknown =>
    Reflect.defineProperty(proxy, name, { get, set, configurable: true });
  let reads = 0;
  const general = (): unknown => {
    if (++reads === HOT)
      define(generate<() => unknown>(`return ${getterCode(name)};`, { source }) ?? general);
    return source.current()[name];
  };
  define(general);
}
