import type { CodeResolver } from './resolve/code-resolver.js';

export async function openCodeResolver(root: string, tsconfig?: string): Promise<CodeResolver> {
  return new (await import('./resolve/code-resolver.js')).CodeResolver(root, tsconfig);
}
