// The generated forms of a proxy's members. Each has a property access of its own, which V8 can specialize and inline.
import { currentFrame } from '../ambient.js';
import { generate, quote } from '../generate.js';
import type { ProxyShape, ProxySource } from './proxy-source.js';
import type { Method } from './stand-ins.js';

/** What generated code falls back on, and when. */
interface Fallback {
  readonly general: Method;
  readonly intact: () => boolean;
}

function reach(fallback: string): string {
  return `let frames;\n  const instance = pin.instance ?? (pin.frame === (frames = currentFrame()) ? pin.inFrame : source.${fallback});`;
}

const CURRENT = reach('currentIn(frames)');

function methodCode(name: string, waits: boolean): string {
  const key = quote(name);
  const call = `instance[${key}](...args)`;
  const body = waits
    ? `${reach('peek()')}\n  return instance === undefined ? general(...args) : ${call};`
    : `${CURRENT}\n  return ${call};`;
  return `{ [${key}](...args) {\n  if (!intact()) return general(...args);\n  ${body}\n} }[${key}]`;
}

function getterCode(name: string): string {
  return `function () {\n  if (!intact()) return general();\n  ${CURRENT}\n  return instance[${quote(name)}];\n}`;
}

export function generateMethod(
  source: ProxySource,
  name: string,
  waits: boolean,
  fallback: Fallback,
): Method | undefined {
  return generate(`return ${methodCode(name, waits)};`, {
    source,
    pin: source.pin(),
    currentFrame,
    ...fallback,
  });
}

export function generateGetter(
  source: ProxySource,
  name: string,
  fallback: Fallback,
): (() => unknown) | undefined {
  return generate(`return ${getterCode(name)};`, { source, pin: source.pin(), currentFrame, ...fallback });
}

/** Whether the proxy still has these methods, and `state` suspects nothing. Optimized code folds it to a constant. */
export function generateCheck(
  proxy: object,
  state: { readonly suspect?: true },
  methods: ReadonlyMap<string, Method>,
): (() => boolean) | undefined {
  const tests = [...methods.keys()].map((name, index) => ` && proxy[${quote(name)}] === m${index}`);
  const constants = Object.fromEntries([...methods.values()].map((method, index) => [`m${index}`, method]));
  return generate(`return () => state.suspect === undefined${tests.join('')};`, {
    proxy,
    state,
    ...constants,
  });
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
