import type { Bean, ClassBean, Tombstone } from '#model';
import type { Definitions } from './definition/define-beans.js';
import { inOrderOfUse, type Enablement } from './definition/enablement.js';
import { wire } from './graph/wire.js';
import { bindInterception } from './interception/bind-interception.js';
import { BeanResolver } from './resolvers/bean-resolver.js';
import { catalogueOf } from './resolvers/catalogue.js';
import type { Workspace } from './vocabulary.js';

/** The beans of one container, with each injection point resolved as far as it can be. */
export interface Deployment {
  readonly workspace: Workspace;
  readonly definitions: Definitions;
  readonly resolver: BeanResolver;
  /** The enabled interceptors and decorators, the parent's included. */
  readonly wrappers: readonly ClassBean[];
}

export interface DeploymentOptions extends Enablement {
  readonly cacheSize: number;
  readonly parent?: Pick<Deployment, 'resolver' | 'wrappers'> | undefined;
}

export function resolveBeans(
  workspace: Workspace,
  definitions: Definitions,
  options: DeploymentOptions,
): Deployment {
  const { beans } = definitions;
  const enabled = [...(options.parent?.wrappers ?? []), ...beans.filter(isWrapper)];
  const wrappers = (['interceptor', 'decorator'] as const).flatMap((role) =>
    inOrderOfUse(
      enabled.filter((bean) => bean.role === role),
      options[`${role}s`],
    ),
  );
  beans.forEach((bean, index) => (bean.index = index));
  bindInterception(workspace, beans, wrappers, options.cacheSize);
  const resolver = new BeanResolver(
    workspace,
    catalogueOf(beans),
    options.cacheSize,
    options.parent?.resolver,
  );
  for (const bean of beans) bean.dependencies.forEach((dependency) => wire(dependency, resolver, bean));
  return { workspace, definitions, resolver, wrappers };
}

function isWrapper(bean: Bean): bean is ClassBean {
  return bean.kind === 'class' && (bean.role === 'interceptor' || bean.role === 'decorator');
}

export function tombstoneOf(bean: Bean): Tombstone {
  const { label, index, qualifiers, name, alternative, reserve, priority, file, line } = bean;
  const types = bean.kind === 'class' && bean.role !== 'bean' ? [] : bean.types;
  return {
    kind: 'removed',
    label,
    index,
    types,
    qualifiers,
    name,
    alternative,
    reserve,
    priority,
    file,
    line,
  };
}
