import { appendTo, type Bean } from '#model';
import type { AnnotationTable } from '../annotation-table.js';
import { reach } from './components.js';
import { creationEdges, isApplicationWide } from './edges.js';

/**
 * The beans that cannot be created synchronously, each with the dependency that is the reason, if it is
 * not async itself. Application-wide ones are created during boot, so they do not hold up their consumers.
 */
export function findAsyncBeans(
  beans: readonly Bean[],
  annotations: AnnotationTable,
  ofParent: readonly Bean[] = [],
): Map<Bean, Bean | undefined> {
  const own = [...ofParent, ...beans.filter((bean) => bean.async)];
  if (own.every(isApplicationWide)) return reach(own, () => []);
  const consumers = new Map<Bean, Bean[]>();
  for (const bean of beans) {
    for (const { to } of creationEdges(bean, annotations)) appendTo(consumers, to, bean);
  }
  return reach(own, (bean) => (isApplicationWide(bean) ? [] : (consumers.get(bean) ?? [])));
}
