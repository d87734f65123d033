import { foreignDependencies } from '../app.js';
import type { Flavour } from '../flavour.js';
import { importClass, importValue, MAIN, wiringModule } from '../layout.js';
import { keyOf } from '../names.js';

/** The floor: static imports and `new`. */
export const noContainer: Flavour = {
  name: 'no-container',
  packages: [],
  creates: 'everything',
  wiring(feature) {
    const module = wiringModule(feature.name);
    return [
      ...foreignDependencies(feature).map((bean) =>
        importValue(module, keyOf(bean), wiringModule(bean.feature)),
      ),
      ...feature.beans.map((bean) => importClass(module, bean)),
      '',
      ...feature.beans.map(
        (bean) =>
          `export const ${keyOf(bean)} = new ${bean.name}(${bean.dependencies.map(keyOf).join(', ')});`,
      ),
    ];
  },
  main: (app) => ({
    setup: app.features.map(({ name, endpoint }) => importValue(MAIN, keyOf(endpoint), wiringModule(name))),
    lookup: keyOf,
  }),
};
