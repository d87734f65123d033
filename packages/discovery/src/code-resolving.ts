import type * as Resolving from './resolve/code-resolver.js';

/** A boot has no use for the resolver, so its code is a file of its own. */
export function codeResolverOf(root: string, tsconfig?: string): Resolving.CodeResolver {
  const own = module;
  return new (own.require('./code-resolver.js') as typeof Resolving).CodeResolver(root, tsconfig);
}
