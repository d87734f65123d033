import { flavours } from 'tools/generator';
import { bundled } from '../boot/bundles.js';
import { FLOOR } from '../boot/peers.js';
import { atEachSize } from '../boot/sizes.js';
import type { Scenario } from '../scenario.js';

const contenders = Object.values(flavours).map((flavour) => bundled({ name: flavour.name, flavour }));
const rivals = contenders
  .map(({ name }) => name)
  .filter((name) => name !== FLOOR && !name.startsWith('sinter'));

export const bootBundled: Scenario = {
  name: 'boot-bundled',
  title: 'Boot from a bundle',
  about:
    "Each app is one unminified ES module, made by esbuild, with its container inside. Sinter's is built with `sinter-di/plugin`, which stores the plan in it. The peers are compiled by `tsc` first, since several need its decorator metadata. The first answer needs every bean.",
  sized: true,
  trials: (scale) =>
    atEachSize(scale, {
      contenders,
      question: 'all',
      targets: [{ metric: 'ms', of: 'sinter', against: rivals, rule: 'faster by', bound: 1 }],
    }),
};
