// The fast path of a hot method. Its code has property accesses of its own, which see one class and not all of the app's.
import { generate, quote } from '#contexts';
import { Invocation, type Chain } from './invocation.js';
import { Wrapped } from './wrapping-state.js';

type ChainRunner = (target: object, args: unknown[]) => unknown;

/** `only` is the instance that nearly all calls will be on, if there is one. `general` takes the calls that are out of the ordinary. */
export function generateChain(
  chain: Chain,
  real: object,
  prototype: object,
  only: { readonly target: object; readonly interceptors: readonly object[] } | undefined,
  general: ChainRunner,
): ChainRunner | undefined {
  const [first] = chain.links;
  if (!first || first.slot < 0 || first.name.startsWith('#')) return undefined;
  const call = (interceptors: string): string =>
    `${interceptors}[${first.slot}][${quote(first.name)}](new Invocation(hot, ${interceptors}, target, args))`;
  const body = `const hot = { ...chain, finish: (invocation) => real[${quote(chain.method)}].apply(invocation.target, invocation.parameters) };
return (target, args) => {
  ${only ? `if (target === instance) return ${call('interceptors')};` : ''}
  const state = stateOf(target);
  return state === undefined || state.owner.prototype !== prototype ? general(target, args) : ${call('state.interceptors')};
};`;
  const stateOf = Wrapped.stateOf.bind(Wrapped);
  return generate(body, {
    chain,
    real,
    prototype,
    general,
    Invocation,
    stateOf,
    instance: only?.target,
    interceptors: only?.interceptors,
  });
}
