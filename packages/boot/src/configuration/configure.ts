import { SinterError, type Context, type SessionStore } from '#api';
import { isObject } from '#model';
import type { Findings } from '#resolution';
import type { ContainerOptions } from './configuration.js';
import { currentImageSource, type ImageSource } from './image-source.js';
import {
  CONFIG_FILE,
  mergeLayers,
  readEnvironment,
  readObject,
  type EffectiveConfiguration,
} from './merge.js';

const OPTION_CHECKS: Readonly<Record<string, [expected: string, test: (value: unknown) => boolean]>> = {
  root: ['a path or a file URL', (value) => typeof value === 'string' || value instanceof URL],
  classes: ['a list of classes', isListOfClasses],
  staticInjection: ['a list of classes', isListOfClasses],
  beans: ['a list of synthetic beans', Array.isArray],
  extensions: [
    'a list of extension classes or instances',
    (value) => Array.isArray(value) && value.every(isObject),
  ],
  contexts: [
    'a list of contexts',
    (value) =>
      Array.isArray(value) &&
      value.every((each) => typeof (each as Context | undefined)?.current === 'function'),
  ],
  sessionStore: [
    'a session store',
    (value) => typeof (value as SessionStore | null)?.storesState === 'boolean',
  ],
  externalConfiguration: ['an object', (value) => typeof value === 'object'],
  importModule: ['a function', (value) => typeof value === 'function'],
  probe: [
    'what probe() of sinter-di/probe returns',
    (value) => typeof (value as ContainerOptions['probe'])?.monitor?.analysed === 'function',
  ],
  onError: ['a function', (value) => typeof value === 'function'],
};

function isListOfClasses(value: unknown): boolean {
  return Array.isArray(value) && value.every((item) => typeof item === 'function');
}

export function checkOptions(options: ContainerOptions, findings: Findings): void {
  for (const [name, [expected, test]] of Object.entries(OPTION_CHECKS)) {
    const value: unknown = Reflect.get(options, name);
    if (value === undefined || test(value)) continue;
    const cycle =
      Array.isArray(value) && value.includes(undefined)
        ? '\nA class is undefined while two modules import each other.'
        : '';
    findings.problem('invalid-configuration', `The option ${name} is not ${expected}.${cycle}`);
  }
}

export interface Configured extends EffectiveConfiguration {
  /** The project's directory. Undefined with `discovery: false`. */
  readonly root: string | undefined;
  /** The path that the `root` option names, if it was given. */
  readonly start?: string | undefined;
  readonly imageSource: ImageSource;
}

/** Reads the settings from all their sources. What is wrong with them goes to `findings`. */
export async function configure(
  options: ContainerOptions,
  findings: Findings,
  environment: NodeJS.ProcessEnv = process.env,
): Promise<Configured> {
  checkOptions(options, findings);
  const imageSource = currentImageSource();
  const above = [
    readObject(options, 'the options', findings, Object.keys(OPTION_CHECKS)),
    readEnvironment(environment, findings),
  ];
  const external = readObject(options.externalConfiguration, 'externalConfiguration', findings);
  const withoutFile = mergeLayers([...above, external]);
  if (!withoutFile.settings.discovery || !OPTION_CHECKS.root![1](options.root ?? '.'))
    return { ...withoutFile, imageSource, root: undefined };

  const { root, start } = imageSource.locate(options.root);
  const content = await imageSource.readConfiguration(root).catch((error: unknown) => {
    if (!(error instanceof SinterError)) throw error;
    findings.problem('invalid-configuration', error.message, { file: CONFIG_FILE });
  });
  const merged = mergeLayers([...above, readObject(content, CONFIG_FILE, findings, ['$schema']), external]);
  return { ...merged, imageSource, start, root: merged.settings.discovery ? root : undefined };
}
