import type { JSX } from 'preact';
import { useEffect, useRef } from 'preact/hooks';
import type { BeanData, Link } from '../../data.js';
import type { ViewProps } from '../catalog.js';
import { duration, number } from '../format.js';
import { href } from '../route.js';
import { BeanLink, Paged, Scope } from '../widgets.js';

export function BeanDetail({ catalog, activity, params, bean }: ViewProps & { bean: BeanData }): JSX.Element {
  const panel = useRef<HTMLElement>(null);
  // Otherwise a whole page of links would lie between the keyboard and the panel.
  useEffect(() => panel.current?.focus({ preventScroll: true }), []);
  const path = [bean];
  while (path[0]!.keptBy !== undefined) path.unshift(catalog.beans[path[0]!.keptBy!]!);
  const created = activity.creations.find((each) => each.bean === bean.id);
  const observers = catalog.model.observers.filter((each) => each.bean === bean.id);
  const links = (title: string, all: readonly Link[]): JSX.Element => (
    <>
      <h3>
        {title} <span class="count">{number(all.length)}</span>
      </h3>
      <Paged items={all} size={12}>
        {(shown) => (
          <ul>
            {shown.map(({ bean: id, via }, at) => (
              <li key={at}>
                <BeanLink catalog={catalog} id={id} />
                <code class="muted">{via}</code>
              </li>
            ))}
          </ul>
        )}
      </Paged>
    </>
  );
  return (
    <aside class="card detail" aria-label={bean.label} tabIndex={-1} ref={panel}>
      <header>
        <h2>{bean.label}</h2>
        <a class="button" href={href('graph', { bean: catalog.keyOf(bean.id) })}>
          Show in graph
        </a>
        <a class="button" aria-label="Close" href={href('beans', { ...params, bean: undefined })}>
          ✕
        </a>
      </header>
      <dl>
        <dt>Scope</dt>
        <dd>
          <Scope scope={bean.scope} /> {bean.kind}
        </dd>
        <dt>Types</dt>
        <dd>
          <code>{bean.types.join(', ') || 'none'}</code>
        </dd>
        <dt>Qualifiers</dt>
        <dd>
          <code>{bean.qualifiers.join(' ') || 'none'}</code>
        </dd>
        <dt>Source</dt>
        <dd>
          <code>{bean.place || 'none'}</code>
        </dd>
        {bean.priority !== undefined && (
          <>
            <dt>Priority</dt>
            <dd>{bean.priority}</dd>
          </>
        )}
        {created && (
          <>
            <dt>Created</dt>
            <dd>
              {created.count === 1 ? 'once, in' : `${number(created.count)} times, in up to`}{' '}
              {duration(created.slowest)}
            </dd>
          </>
        )}
        <dt>{bean.status}</dt>
        <dd>
          {path.length > 1 && (
            <div>
              {path.map(({ id }, at) => (
                <>
                  {at > 0 && ' → '}
                  <BeanLink catalog={catalog} id={id} />
                </>
              ))}
            </div>
          )}
          <span class="muted">
            {path.length > 1 && `${path[0]!.label}: `}
            {path[0]!.reason}
          </span>
        </dd>
      </dl>
      {links('Dependencies', bean.uses)}
      <ul>
        {bean.otherPoints.map(({ via, type, unresolved }, at) => (
          <li key={at}>
            <span>
              {type} {unresolved && <span class="tag red">unresolved</span>}
            </span>
            <code class="muted">{via}</code>
          </li>
        ))}
      </ul>
      {links('Dependents', catalog.dependents[bean.id]!)}
      {observers.length > 0 && <h3>Observes</h3>}
      <ul>
        {observers.map(({ event, method }, at) => (
          <li key={at}>
            {event}
            <code class="muted">{method}</code>
          </li>
        ))}
      </ul>
    </aside>
  );
}
