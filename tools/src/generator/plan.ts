import { reachableFrom, type App, type Bean, type Feature } from './app.js';
import { beanName, featureName, LAYERS } from './names.js';
import { Random } from './random.js';

export interface AppOptions {
  /** Used and unused together. */
  readonly beans: number;
  /** The share of beans that no endpoint reaches, from 0 to below 1. Default 0. */
  readonly unused?: number;
  /** The share of beans, endpoints aside, that are wired by interface. Default 0.5. */
  readonly interfaces?: number;
  /** Default 1. */
  readonly seed?: number;
}

interface FeatureOptions {
  readonly used: number;
  readonly unused: number;
  readonly interfaces: number;
}

type Draft = Bean & { readonly dependencies: Bean[] };

const FEW = 0.04;
const TOP_LAYER = LAYERS.length - 1;

export function planApp({ beans, unused = 0, interfaces = 0.5, seed = 1 }: AppOptions): App {
  if (!Number.isInteger(beans) || beans < 1) throw new RangeError('beans must be a whole number from 1.');
  if (!(unused >= 0 && unused < 1)) throw new RangeError('unused must be at least 0 and below 1.');
  if (!(interfaces >= 0 && interfaces <= 1)) throw new RangeError('interfaces must be from 0 to 1.');
  if (!Number.isInteger(seed)) throw new RangeError('seed must be a whole number.');

  const random = new Random(seed);
  const used = Math.max(1, beans - Math.round(beans * unused));
  // Small apps get small features, or a single one would already be more than `FEW` of the app.
  const featureSize = Math.min(25, Math.max(5, beans / 40));
  const count = Math.min(used, Math.ceil(beans / featureSize));
  const portion = (total: number, index: number): number => Math.floor((total + index) / count);

  const features: Feature[] = [];
  for (let index = 0; index < count; index++) {
    const options = { used: portion(used, index), unused: portion(beans - used, index), interfaces };
    features.push(planFeature(features, options, random));
  }
  const endpoints = features.map((feature) => feature.endpoint);
  return { features, questions: { all: endpoints, few: endpointsReaching(used * FEW, endpoints, random) } };
}

function planFeature(earlier: readonly Feature[], options: FeatureOptions, random: Random): Feature {
  const name = featureName(earlier.length);
  let drafted = 0;
  const draft = (layer: number, used: boolean): Draft => {
    const type = beanName(name, drafted++, layer);
    const contract = layer < TOP_LAYER && random.chance(options.interfaces) ? type : undefined;
    const salt = random.between(1, 2 ** 30);
    return {
      name: contract ? `Default${type}` : type,
      feature: name,
      layer,
      contract,
      used,
      salt,
      dependencies: [],
    };
  };
  const layered = (count: number, used: boolean): Draft[] =>
    Array.from({ length: count }, (_, index) => draft(Math.floor((index * TOP_LAYER) / count), used));

  const endpoint = draft(TOP_LAYER, true);
  const beans = [...layered(options.used - 1, true), ...layered(options.unused, false), endpoint];
  beans.sort((a, b) => a.layer - b.layer);

  // The first feature is the platform that all others build on. Each also leans on one neighbour.
  const suppliers = new Set([...earlier.slice(0, 1), ...random.sample(earlier, 1)]);
  const foreign = [...suppliers].flatMap((feature) => feature.beans);
  for (const bean of beans) {
    const injectable = (other: Bean): boolean => other.layer < bean.layer && (other.used || !bean.used);
    bean.dependencies.push(...random.sample(beans.filter(injectable), random.between(1, 3)));
    if (random.chance(0.3)) bean.dependencies.push(...random.sample(foreign.filter(injectable), 1));
  }
  adoptOrphans(
    beans.filter((bean) => bean.used),
    random,
  );
  return { name, beans, endpoint };
}

/** Gives each bean that has no consumer one in the nearest layer above, so that the endpoint reaches all. */
function adoptOrphans(beans: readonly Draft[], random: Random): void {
  const consumed = new Set(beans.flatMap((bean) => bean.dependencies));
  for (const orphan of beans.filter((bean) => !consumed.has(bean))) {
    const nearest = beans.find((bean) => bean.layer > orphan.layer)?.layer;
    const consumers = beans.filter((bean) => bean.layer === nearest);
    for (const consumer of random.sample(consumers, 1)) consumer.dependencies.push(orphan);
  }
}

/** At least one endpoint, and as many more as bring the number of beans reached closer to `target`. */
function endpointsReaching(target: number, endpoints: readonly Bean[], random: Random): Bean[] {
  let chosen: Bean[] = [];
  let distance = Infinity;
  for (const endpoint of random.sample(endpoints, endpoints.length)) {
    const candidate = [...chosen, endpoint];
    const candidateDistance = Math.abs(reachableFrom(candidate).size - target);
    if (candidateDistance < distance) [chosen, distance] = [candidate, candidateDistance];
  }
  return chosen;
}
