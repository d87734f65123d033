import { readFileSync } from 'node:fs';
import type { Variables } from './child-environment.js';
import { runNode } from './node.js';
import type { Sample } from './scenario.js';
import type { Workshop } from './workshop.js';

export function programSource(name: string): string {
  return readFileSync(new URL(`../programs/${name}.ts`, import.meta.url), 'utf8');
}

/** Compiles a file of `programs/`, with the neighbours that it imports, as a project of its own. */
export function buildProgram(workshop: Workshop, name: string, main = programSource(name)): string {
  const sources: Record<string, string> = { 'main.ts': main };
  for (const [, neighbour] of main.matchAll(/from '\.\/([\w-]+)\.js'/g)) {
    if (neighbour) sources[`${neighbour}.ts`] = programSource(neighbour);
  }
  return workshop.program(name, sources);
}

/** Runs a program whose last line of output is its sample. */
export function runProgram(directory: string, args: readonly string[], env?: Variables): Sample {
  const output = runNode(directory, ['dist/main.js', ...args], env);
  return JSON.parse(output.trimEnd().split('\n').at(-1) ?? '') as Sample;
}
