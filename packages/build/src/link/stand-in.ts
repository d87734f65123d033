// The code of a module that Node loads in the place of one that the loader runs, so that both have one instance.

export interface StandIn {
  /** The format in which Node will read the code. */
  readonly asEsModule: boolean;
  /** The format of the module that it stands for. */
  readonly format: 'module' | 'commonjs';
  readonly names: readonly string[];
  /** The module may not have finished when it returns from its start. */
  readonly waits: boolean;
}

const quote = JSON.stringify;

/** `call` is an expression that runs the module, and gives its exports or a promise of them. */
export function standInFor(call: string, { asEsModule, format, names, waits }: StandIn): string {
  if (!asEsModule)
    // Node looks for such assignments to tell what an ES module can import.
    return [
      `module.exports = ${call};`,
      ...names.map((name) => `0 && (exports[${quote(name)}] = 0);`),
      '',
    ].join('\n');
  const listed = format === 'module' ? names : names.filter((name) => name !== 'default');
  return [
    `const all = ${waits ? 'await ' : ''}${call};`,
    ...(format === 'module' ? [] : ['export { all as default, all as "module.exports" };']),
    ...listed.map(
      (name, index) => `const e${index} = all[${quote(name)}];\nexport { e${index} as ${quote(name)} };`,
    ),
    '',
  ].join('\n');
}
