import { foreignDependencies } from '../app.js';
import type { Flavour } from '../flavour.js';
import { importClass, importType, importValue, MAIN, wiringModule } from '../layout.js';
import { keyOf, typeOf } from '../names.js';

/**
 * One container in its README's fast mode. Each feature's registrations are type-checked by themselves
 * and joined by a cast, so that the container's type does not grow with the app.
 */
export const inferdi: Flavour = {
  name: 'inferdi',
  packages: ['@inferdi/inferdi'],
  creates: 'on-demand',
  wiring(feature) {
    const module = wiringModule(feature.name);
    const foreign = foreignDependencies(feature);
    return [
      "import type { Container, SpecMap } from '@inferdi/inferdi';",
      ...foreign.map((bean) => importType(module, bean)),
      ...feature.beans.map((bean) => importClass(module, bean)),
      '',
      `type Needs = SpecMap<{ ${foreign.map((bean) => `${keyOf(bean)}: ${typeOf(bean)}`).join('; ')} }>;`,
      '',
      `export const register${feature.name} = (container: Container<Needs>): unknown => container`,
      ...feature.beans.map((bean) => {
        const keys = bean.dependencies.map((dependency) => `'${keyOf(dependency)}'`);
        return `  .registerClass('${keyOf(bean)}', ${bean.name}, [${keys.join(', ')}])`;
      }),
    ];
  },
  main: (app) => ({
    setup: [
      "import { Container, type SpecMap } from '@inferdi/inferdi';",
      ...app.features.map(({ name }) => importValue(MAIN, `register${name}`, wiringModule(name))),
      'const container = new Container<SpecMap<Record<string, { checksum(): number }>>>({ strict: false });',
      ...app.features.map(({ name }) => `register${name}(container as never);`),
    ],
    lookup: (endpoint) => `container.get('${keyOf(endpoint)}')`,
  }),
};
