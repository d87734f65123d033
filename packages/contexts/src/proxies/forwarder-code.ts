// This file generates the code of a proxy's hot methods and getters. Each generated function has a property access of
// its own, which V8 can specialize for one class and inline.
import { currentFrame } from '../ambient.js';
import { generate, quote } from '../generate.js';
import type { ProxyShape, ProxySource } from './proxy-source.js';
import type { Method } from './stand-ins.js';

/**
 * Generated code calls `general`, the path that handles every case, whenever `intact` says that a spy may be in place.
 */
interface GeneralPath {
  readonly general: Method;
  readonly intact: () => boolean;
}

/** Returns code that sets `instance` from the pin or, if the pin does not have it, by a call of the source. */
function instanceLookupCode(fallback: string): string {
  return `let frames;\n  const instance = pin.instance ?? (pin.frame === (frames = currentFrame()) ? pin.inFrame : source.${fallback});`;
}

const CURRENT_INSTANCE_LOOKUP = instanceLookupCode('currentIn(frames)');

function methodCode(name: string, isAsync: boolean): string {
  const key = quote(name);
  const call = `instance[${key}](...args)`;
  const body = isAsync
    ? `${instanceLookupCode('peek()')}\n  return instance === undefined ? general(...args) : ${call};`
    : `${CURRENT_INSTANCE_LOOKUP}\n  return ${call};`;
  return `{ [${key}](...args) {\n  if (!intact()) return general(...args);\n  ${body}\n} }[${key}]`;
}

function getterCode(name: string): string {
  return `function () {\n  if (!intact()) return general();\n  ${CURRENT_INSTANCE_LOOKUP}\n  return instance[${quote(name)}];\n}`;
}

export function generateMethod(
  source: ProxySource,
  name: string,
  isAsync: boolean,
  fallback: GeneralPath,
): Method | undefined {
  return generate(`return ${methodCode(name, isAsync)};`, {
    source,
    pin: source.pin(),
    currentFrame,
    ...fallback,
  });
}

export function generateGetter(
  source: ProxySource,
  name: string,
  fallback: GeneralPath,
): (() => unknown) | undefined {
  return generate(`return ${getterCode(name)};`, { source, pin: source.pin(), currentFrame, ...fallback });
}

/**
 * Generates a function that tells whether the proxy still has these methods, and no other patch is possible. V8 folds
 * that function to a constant in optimized code.
 */
export function generateIntactCheck(
  proxy: object,
  state: { readonly mayHaveUnseenPatch?: true },
  methods: ReadonlyMap<string, Method>,
): (() => boolean) | undefined {
  const tests = [...methods.keys()].map((name, index) => ` && proxy[${quote(name)}] === m${index}`);
  const constants = Object.fromEntries([...methods.values()].map((method, index) => [`m${index}`, method]));
  return generate(`return () => state.mayHaveUnseenPatch === undefined${tests.join('')};`, {
    proxy,
    state,
    ...constants,
  });
}

/** Returns all the code that a proxy of this shape can come to run, for `proxy.dump`. */
export function forwarderCode(label: string, shape: ProxyShape): string {
  const methods = [...shape.methods].map(
    (name) => `proxy[${quote(name)}] = ${methodCode(name, shape.async.has(name))};`,
  );
  const getters = [...shape.properties].map(
    (name) => `Object.defineProperty(proxy, ${quote(name)}, { get: ${getterCode(name)} });`,
  );
  return [`// Client proxy of ${quote(label)}`, ...methods, ...getters].join('\n\n') + '\n';
}
