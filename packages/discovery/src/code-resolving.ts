import type * as Resolving from './resolve/code-resolver.js';

/** A boot has no use for the resolver, so its code is a file of its own. */
export function codeResolverOf(root: string, tsconfig?: string): Resolving.CodeResolver {
  return new (requireFrom(module, './code-resolver.js') as typeof Resolving).CodeResolver(root, tsconfig);
}

/** No bundler follows this call, so the resolver's native code stays out of bundles. */
function requireFrom(own: NodeJS.Module, path: string): unknown {
  return own.require(path);
}
