import { flavours } from 'tools/generator';
import { built } from '../boot/built.js';
import { bundled, cached } from '../boot/bundles.js';
import { bootEntrant } from '../boot/entrant.js';
import { FLOOR, peers } from '../boot/peers.js';
import { LAZY } from '../boot/sinter.js';
import { counted, runsAt, type Scale } from '../scale.js';
import type { Scenario, Target, Trial } from '../scenario.js';

const OURS = 'sinter-built';
const EXTENDED: Target = {
  metric: 'ms',
  of: 'sinter-built-extension',
  against: [OURS],
  rule: 'at most',
  bound: 1.1,
};
const CACHED_RIVALS = ['nestjs', 'inversify', 'tsyringe', 'awilix'].map((name) => `${name}-cached`);

const TARGETS: Readonly<Record<'all' | 'few', readonly Target[]>> = {
  all: [
    { metric: 'ms', of: OURS, against: [FLOOR], rule: 'at most', bound: 1.1 },
    { metric: 'ms', of: `${OURS}-warmed`, against: CACHED_RIVALS, rule: 'faster by', bound: 1 },
    EXTENDED,
  ],
  few: [
    { metric: 'ms', of: OURS, against: [FLOOR], rule: 'at most', bound: 0.3 },
    { metric: 'peak MiB', of: OURS, against: [FLOOR], rule: 'at most', bound: 0.5 },
    EXTENDED,
  ],
};

export const bootBuilt: Scenario = {
  name: 'boot-built',
  title: 'First boot in production',
  about:
    "`sinter-built` is what `sinter build` makes, with no flag. Where 4% of the beans are needed, it loads lazily. `-extension` adds a build-time extension, and `-warmed` was built with `--warm-up`. Each other app is one unminified ES module made by esbuild, with its container inside: `sinter-plugin` from source, and the peers from `tsc`'s output, since several need its decorator metadata. A `-cached` entrant is the same bundle as a script, with a V8 code cache that was taken after a run.",
  sized: true,
  trials: (scale) =>
    (scale.tiny ? [undefined] : [undefined, 24]).flatMap((node) => [
      trial(scale, 'all', node),
      trial(scale, 'few', node),
    ]),
};

function trial(scale: Scale, question: 'all' | 'few', node: number | undefined): Trial {
  const beans = scale.beans[0]!;
  const launch = { node, ...(question === 'few' && { env: LAZY }) };
  const others = peers
    .filter(({ name }) => question === 'all' || name === FLOOR || name === 'nestjs')
    .map(({ name, flavour }) => ({ name, flavour, node }));
  const contenders = [
    ...(['plain', 'extension', 'warmed'] as const).map((kind) => built(kind, launch)),
    bundled({ ...launch, name: 'sinter-plugin', flavour: flavours.sinter }),
    ...others.flatMap((each) => [bundled(each), cached(each)]),
  ];
  return {
    label: `${counted(beans, 'beans')}, ${question === 'all' ? 'all' : '4%'} needed${node ? `, Node ${node}` : ''}`,
    runs: runsAt(scale),
    entrants: contenders.map((each) => bootEntrant(each, question, { beans })),
    targets: beans === scale.judgedBeans ? TARGETS[question] : [],
  };
}
