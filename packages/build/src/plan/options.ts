/** The options of each bundler's plugin. */
export interface PluginOptions {
  /** The project's directory, or the URL of any module in it. Default: the project of the bundler's entry. */
  root?: string | URL;
  /** The types that the program passes to `createContainer`, if `sinter.config.json` does not list them. */
  provided?: string[];
  /** Bundles every class, for a program that passes extensions of its own to `createContainer`. */
  keepAll?: boolean;
}
