// A bundler can only be made to import a file that exists. In a build, the plugin replaces this one's content.
export const wiring: object | undefined = undefined;
