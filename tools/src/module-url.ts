// What the build puts in the place of `import.meta.url`. In a user's ES module bundle there is no such file.
export const moduleUrl: string = /* @__PURE__ */ (() =>
  typeof __filename === 'string'
    ? process.getBuiltinModule('node:url').pathToFileURL(__filename).href
    : 'file:///sinter-di/packages/bundled/dist/index.js')();
