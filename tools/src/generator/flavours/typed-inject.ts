import { foreignDependencies } from '../app.js';
import type { Flavour } from '../flavour.js';
import { importClass, importValue, MAIN, wiringModule } from '../layout.js';
import { keyOf } from '../names.js';

/**
 * One injector for each feature. Each provider is a link in a chain that a lookup walks recursively, so
 * a single chain for a large app would take quadratic time.
 */
export const typedInject: Flavour = {
  name: 'typed-inject',
  packages: ['typed-inject'],
  creates: 'on-demand',
  bean: ({ dependencies }) => ({
    staticMember: `static readonly inject = [${dependencies.map((bean) => `'${keyOf(bean)}'`).join(', ')}] as const;`,
  }),
  wiring(feature) {
    const module = wiringModule(feature.name);
    const foreign = foreignDependencies(feature);
    const suppliers = [...new Set(foreign.map((bean) => bean.feature))];
    return [
      "import { createInjector } from 'typed-inject';",
      ...suppliers.map((name) => importValue(module, `${name}Injector`, wiringModule(name))),
      ...feature.beans.map((bean) => importClass(module, bean)),
      '',
      `export const ${feature.name}Injector = createInjector()`,
      ...foreign.map(
        (bean) =>
          `  .provideFactory('${keyOf(bean)}', () => ${bean.feature}Injector.resolve('${keyOf(bean)}'))`,
      ),
      ...feature.beans.map((bean) => `  .provideClass('${keyOf(bean)}', ${bean.name})`),
    ];
  },
  main: (app) => ({
    setup: app.features.map(({ name }) => importValue(MAIN, `${name}Injector`, wiringModule(name))),
    lookup: (endpoint) => `${endpoint.feature}Injector.resolve('${keyOf(endpoint)}')`,
  }),
};
