// The build makes a separate file of a module that is imported with `import()`, and hides that import from bundlers.
// It does so only for a package's own modules, so this one stands for the package `watch`.
export { watchInputs } from '#watch';
