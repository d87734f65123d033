import type { App } from './app.js';
import { beanSource, contractsSource } from './bean-source.js';
import type { Flavour } from './flavour.js';
import { beanModule, contractsModule, MAIN, METER, wiringModule } from './layout.js';
import { mainSource, METER_SOURCE } from './main-source.js';

/** A project's `package.json` and `tsconfig.json`. */
export function renderManifests(
  flavour: Pick<Flavour, 'name' | 'packages' | 'compilerOptions'>,
): Record<string, string> {
  const compilerOptions = {
    target: 'es2023',
    module: 'nodenext',
    types: ['node'],
    strict: true,
    skipLibCheck: true,
    verbatimModuleSyntax: true,
    rootDir: 'src',
    outDir: 'dist',
    ...flavour.compilerOptions,
  };
  const dependencies = Object.fromEntries(flavour.packages.map((name) => [name, '*']));
  return {
    'package.json': json({ name: `generated-${flavour.name}`, private: true, type: 'module', dependencies }),
    'tsconfig.json': json({ compilerOptions, include: ['src'] }),
  };
}

/**
 * The files of a whole project, by path. `tsc` compiles it, and `node dist/main.js [all|few]` runs it.
 * `lean` beans have no business methods.
 */
export function renderApp(app: App, flavour: Flavour, { lean = false } = {}): Record<string, string> {
  const files = renderManifests(flavour);
  const add = (module: string, lines: readonly string[]): void => {
    if (lines.length > 0) files[`src/${module}.ts`] = `${lines.join('\n').trimEnd()}\n`;
  };

  add(MAIN, mainSource(app, flavour));
  add(METER, [METER_SOURCE]);
  for (const feature of app.features) {
    add(contractsModule(feature.name), contractsSource(feature));
    add(wiringModule(feature.name), flavour.wiring?.(feature, app) ?? []);
    for (const bean of feature.beans) add(beanModule(bean), beanSource(bean, flavour, lean));
  }
  return files;
}

function json(value: object): string {
  return `${JSON.stringify(value, null, 2)}\n`;
}
