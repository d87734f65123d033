/** An application as a graph, before it is written for any container. */
export interface App {
  /** A feature depends only on earlier ones. */
  readonly features: readonly Feature[];
  /** The endpoints that each question calls. */
  readonly questions: Readonly<Record<Question, readonly Bean[]>>;
}

/** `all` touches every used bean. `few` touches about 4% of them, and the rest stay reachable. */
export type Question = 'all' | 'few';

export interface Feature {
  readonly name: string;
  /** A bean depends only on earlier ones. */
  readonly beans: readonly Bean[];
  /** The way in: it reaches all of the feature's used beans. */
  readonly endpoint: Bean;
}

export interface Bean {
  /** The class's name, unique in the app. */
  readonly name: string;
  readonly feature: string;
  /** A bean depends only on lower layers. */
  readonly layer: number;
  /** The interface through which consumers know it, if they do not know its class. */
  readonly contract: string | undefined;
  readonly dependencies: readonly Bean[];
  readonly used: boolean;
  /** Its share of the checksum, and the seed of its body. */
  readonly salt: number;
}

export function beansOf(app: App): Bean[] {
  return app.features.flatMap((feature) => feature.beans);
}

/** The beans of other features that this one's beans inject. */
export function foreignDependencies(feature: Feature): Bean[] {
  const dependencies = feature.beans.flatMap((bean) => bean.dependencies);
  return [...new Set(dependencies.filter((dependency) => dependency.feature !== feature.name))];
}

/** The beans of this feature that other features inject. */
export function sharedBeans(feature: Feature, app: App): Bean[] {
  const wanted = new Set(app.features.flatMap(foreignDependencies));
  return feature.beans.filter((bean) => wanted.has(bean));
}

export function reachableFrom(roots: readonly Bean[]): Set<Bean> {
  const reached = new Set(roots);
  for (const bean of reached) {
    for (const dependency of bean.dependencies) reached.add(dependency);
  }
  return reached;
}
