// What an `import` gets of a CommonJS module. `asNode` asks for Node's rules, and otherwise those of compilers apply.

export type Exports = Record<PropertyKey, unknown>;

export function defaultOf(exports: unknown, asNode: boolean): unknown {
  return !asNode && (exports as Exports | undefined)?.__esModule ? (exports as Exports).default : exports;
}

export function namespaceOf(exports: unknown, asNode: boolean): unknown {
  if (asNode || Object(exports) !== exports)
    return { __proto__: null, ...(exports as object), default: exports };
  if ((exports as Exports).__esModule) return exports;
  // Without `esModuleInterop`, TypeScript lets code call such a namespace.
  return new Proxy(exports as Exports, {
    get: (target, key) => (key === 'default' && !(key in target) ? target : target[key]),
  });
}

export function sortKeys(exports: Exports): void {
  for (const [name, value] of Object.entries(exports).sort(([a], [b]) => (a < b ? -1 : 1))) {
    delete exports[name];
    exports[name] = value;
  }
}

/** Gives an ES module's exports the looks of a namespace. Few are ever seen whole, so that waits until one is. */
export function asNamespace(exports: Exports): Exports {
  if (Symbol.toStringTag in exports) return exports;
  sortKeys(exports);
  if (!('__esModule' in exports)) Object.defineProperty(exports, '__esModule', { value: true });
  return Object.defineProperty(exports, Symbol.toStringTag, { value: 'Module' });
}
