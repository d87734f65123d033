// What a running container has been doing.
import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import type { Activity, Call } from '../../data.js';
import { matches, type Catalog, type ViewProps } from '../catalog.js';
import { clock, duration, number } from '../format.js';
import { href } from '../route.js';
import { Bar, BeanLink, Delivery, Empty, Paged, Scope, Search, Table } from '../widgets.js';

const HUES = { method: 'blue', creation: 'green', event: 'violet', request: 'amber' };
const TAGS = { creation: 'new', event: 'fire', request: 'HTTP' };

function Nothing({
  what,
  activity,
  query,
}: {
  what: string;
  activity: Activity;
  query?: string;
}): JSX.Element {
  if (activity.state === 'static')
    return <Empty title="No container is running">To see {what}, run the app with SINTER_PROBE=true.</Empty>;
  return (
    <Empty title={`No ${what}`}>
      {query ? 'None matches the search.' : 'They appear here as the application is used.'}
    </Empty>
  );
}

function flatten(call: Call, depth = 0): { call: Call; depth: number }[] {
  return [{ call, depth }, ...call.children.flatMap((child) => flatten(child, depth + 1))];
}

function Failure({ call }: { call: Call }): JSX.Element | null {
  return call.error === undefined ? null : <span class="tag red">{call.error}</span>;
}

function Tree({ catalog, root }: { catalog: Catalog; root: Call }): JSX.Element {
  const rows = flatten(root);
  const total = rows.reduce(
    (most, { call }) => Math.max(most, call.start + (call.duration ?? 0) - root.start),
    0,
  );
  return (
    <aside class="card detail" aria-label="Call tree">
      <header>
        <h2>{root.label}</h2>
        <span class="muted">{clock(root.start)}</span>
      </header>
      {rows.map(({ call, depth }) => (
        <div key={call.id} class="lane call">
          <div style={{ paddingLeft: `${Math.min(depth, 16) * 14}px` }}>
            {call.kind !== 'method' && <span class={`tag ${HUES[call.kind]}`}>{TAGS[call.kind]}</span>}{' '}
            {call.bean === undefined ? (
              call.label
            ) : (
              <BeanLink catalog={catalog} id={call.bean} text={call.label} />
            )}{' '}
            <Failure call={call} />
            {call.input !== undefined && (
              <div>
                <code class="muted">
                  ({call.input}){call.output && ` → ${call.output}`}
                </code>
              </div>
            )}
          </div>
          <div class="track">
            <Bar
              start={call.start - root.start}
              length={call.duration ?? total}
              total={total}
              hue={call.error ? 'red' : HUES[call.kind]}
            />
          </div>
          <span class="time">{duration(call.duration)}</span>
        </div>
      ))}
      {root.omitted && (
        <p class="muted">
          {number(root.omitted)} more calls did not fit. Raise callsPerTree, or exclude a type.
        </p>
      )}
    </aside>
  );
}

export function Invocations({ catalog, activity, params }: ViewProps): JSX.Element {
  const found = activity.calls.filter(
    (root) => !params.q || matches(params.q, ...flatten(root).map(({ call }) => call.label)),
  );
  // A tree that is being read stays, also when the buffer has moved on.
  const [held] = useState(() => new Map<string | undefined, Call>());
  const chosen = params.call
    ? (activity.calls.find(({ id }) => `${id}` === params.call) ?? held.get(params.call))
    : found[0];
  if (chosen && params.call) held.set(params.call, chosen);
  return (
    <>
      <div class="tools">
        <Search params={params} label="Search calls" />
      </div>
      <div class={chosen || params.call ? 'split wide' : ''}>
        <div>
          <Table
            key={params.q}
            items={found}
            selected={chosen}
            columns={{
              Time: ({ start }) => <span class="muted time">{clock(start)}</span>,
              Call: (call) => (
                <>
                  <a class="bean" href={href('invocations', { ...params, call: `${call.id}` })}>
                    {call.kind === 'creation' && 'new '}
                    {call.label}
                  </a>{' '}
                  <Failure call={call} />
                </>
              ),
              Calls: (call) => number(flatten(call).length + (call.omitted ?? 0)),
              Took: (call) => <span class="time">{duration(call.duration)}</span>,
            }}
            empty={<Nothing what="invocations" activity={activity} query={params.q} />}
          />
        </div>
        {chosen ? (
          <Tree catalog={catalog} root={chosen} />
        ) : (
          params.call && <Empty title="That call is no longer in the buffer" />
        )}
      </div>
    </>
  );
}

export function Events({ catalog, activity, params }: ViewProps): JSX.Element {
  return (
    <>
      <div class="tools">
        <Search params={params} label="Search events and observers" />
      </div>
      <Table
        key={params.q}
        items={activity.events.filter(({ label, observers }) =>
          matches(params.q, label, ...observers.map((each) => each.label)),
        )}
        columns={{
          Time: ({ start }) => <span class="muted time">{clock(start)}</span>,
          Event: ({ label, payload }) => (
            <>
              <code>{label}</code>
              {payload && (
                <div>
                  <code class="muted">{payload}</code>
                </div>
              )}
            </>
          ),
          Delivery: ({ async }) => <Delivery async={async} />,
          Observers: ({ observers }) =>
            observers.length === 0 ? (
              <span class="muted">none</span>
            ) : (
              observers.map((call) => (
                <div key={call.id}>
                  {call.bean === undefined ? (
                    call.label
                  ) : (
                    <BeanLink catalog={catalog} id={call.bean} text={call.label} />
                  )}{' '}
                  <span class="muted time">{duration(call.duration)}</span> <Failure call={call} />
                </div>
              ))
            ),
        }}
        empty={<Nothing what="events" activity={activity} query={params.q} />}
      />
    </>
  );
}

export function Contexts({ catalog, activity }: ViewProps): JSX.Element {
  if (activity.scopes.length === 0) return <Nothing what="live contexts" activity={activity} />;
  return (
    <>
      {activity.scopes.map(({ scope, count, contexts }) => (
        <section key={scope}>
          <h3>
            <Scope scope={scope} /> {number(count)} live
            {count > contexts.length && `, of which these are the newest ${contexts.length}`}
          </h3>
          <div class="card">
            {contexts.map(({ id, since, key, beans }) => (
              <div key={id} class="context">
                <span class="muted">
                  Since {clock(since)} <code>{key}</code>
                </span>
                <div>
                  <Paged items={beans} size={60}>
                    {(shown) => (
                      <div class="chips">
                        {shown.map((bean) => (
                          <BeanLink key={bean} catalog={catalog} id={bean} />
                        ))}
                      </div>
                    )}
                  </Paged>
                </div>
              </div>
            ))}
          </div>
        </section>
      ))}
    </>
  );
}

export function Children({ activity }: ViewProps): JSX.Element {
  if (activity.children.length === 0) return <Nothing what="child containers" activity={activity} />;
  return (
    <>
      {activity.children.map(({ id, parent, since, closed, beans }) => (
        <section key={id}>
          <h3>
            Child {id} of {parent === undefined ? 'the root' : `child ${parent}`}{' '}
            <span class={`tag ${closed ? 'grey' : 'green'}`}>{closed ? 'closed' : 'running'}</span>{' '}
            <span class="count">since {clock(since)}</span>
          </h3>
          <Table
            items={beans}
            columns={{
              Bean: ({ label }) => label,
              Scope: ({ scope }) => <Scope scope={scope} />,
              Uses: ({ uses }) => uses.join(', '),
              Source: ({ place }) => <code class="muted">{place}</code>,
            }}
            empty={<Empty title="It has no beans of its own" />}
          />
        </section>
      ))}
    </>
  );
}

export function BootEvents({ activity: { bootEvents }, params }: ViewProps): JSX.Element {
  const { first, count } = bootEvents;
  return (
    <>
      <div class="tools">
        <Search params={params} label="Search events, subjects and observers" />
      </div>
      <Table
        key={params.q}
        items={first.filter(({ event, subject, call }) => matches(params.q, event, subject, call.label))}
        columns={{
          Event: ({ event }) => <code>{event}</code>,
          Subject: ({ subject }) => subject,
          Observer: ({ call }) => (
            <>
              {call.label} <Failure call={call} />
            </>
          ),
          Took: ({ call }) => <span class="time">{duration(call.duration)}</span>,
        }}
        empty={
          <Empty title="No lifecycle events">The boot sends them only to extensions that observe them.</Empty>
        }
      />
      {count > first.length && <p class="muted">{number(count - first.length)} later ones were not kept.</p>}
    </>
  );
}
