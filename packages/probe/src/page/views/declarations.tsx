// The views that are one plain list each.
import type { JSX } from 'preact';
import type { BeanData } from '../../data.js';
import { matches, type Catalog, type ViewProps } from '../catalog.js';
import { BeanLink, Delivery, Empty, Paged, Search, Table } from '../widgets.js';

const WRAPPED_SHOWN = 5;

export function ofKind({ sorted }: Catalog, ...kinds: string[]): BeanData[] {
  return sorted.filter(({ kind }) => kinds.includes(kind));
}

export function Observers({ catalog, params }: ViewProps): JSX.Element {
  const found = catalog.model.observers
    .filter(({ event, bean, method }) => matches(params.q, event, `${catalog.beans[bean]!.label}.${method}`))
    .sort((a, b) => a.event.localeCompare(b.event) || a.priority - b.priority);
  return (
    <>
      <div class="tools">
        <Search params={params} label="Search events and observers" />
      </div>
      <Table
        key={params.q}
        items={found}
        columns={{
          Event: ({ event }) => <code>{event}</code>,
          Observer: ({ bean, method }) => (
            <BeanLink catalog={catalog} id={bean} text={`${catalog.beans[bean]!.label}.${method}`} />
          ),
          Delivery: ({ async }) => <Delivery async={async} />,
          Priority: ({ priority }) => priority,
          Source: ({ place }) => <code class="muted">{place}</code>,
        }}
        empty={
          <Empty title="No observers">
            {params.q
              ? 'None matches the search.'
              : 'A method with @Observes or @ObservesAsync is listed here.'}
          </Empty>
        }
      />
    </>
  );
}

export function Interceptors({ catalog }: ViewProps): JSX.Element {
  const wrapped = ({ id, status, reason }: BeanData): JSX.Element => {
    const all = catalog.dependents[id]!;
    if (all.length === 0)
      return <span class="muted">{status === 'disabled' ? `Disabled: ${reason}` : 'nothing'}</span>;
    return (
      <div class="chips">
        {all.slice(0, WRAPPED_SHOWN).map(({ bean }) => (
          <BeanLink key={bean} catalog={catalog} id={bean} />
        ))}
        {all.length > WRAPPED_SHOWN && (
          <BeanLink catalog={catalog} id={id} text={`and ${all.length - WRAPPED_SHOWN} more`} />
        )}
      </div>
    );
  };
  return (
    <Table
      items={ofKind(catalog, 'interceptor', 'decorator')}
      columns={{
        Bean: ({ id }) => <BeanLink catalog={catalog} id={id} />,
        Kind: ({ kind }) => kind,
        Priority: ({ priority }) => priority,
        Wraps: wrapped,
        Source: ({ place }) => <code class="muted">{place}</code>,
      }}
      empty={
        <Empty title="No interceptors or decorators">
          A class with @Interceptor or @Decorator is listed here, with the beans that it wraps.
        </Empty>
      }
    />
  );
}

export function Extensions({ catalog }: ViewProps): JSX.Element {
  return (
    <Table
      items={ofKind(catalog, 'extension')}
      columns={{
        Extension: ({ id }) => <BeanLink catalog={catalog} id={id} />,
        Source: ({ place }) => <code class="muted">{place}</code>,
      }}
      empty={
        <Empty title="No extensions">
          A class with @Extension can add, change and veto beans during the boot.
        </Empty>
      }
    />
  );
}

export function Configuration({ catalog, params }: ViewProps): JSX.Element {
  return (
    <>
      <div class="tools">
        <Search params={params} label="Search settings" />
      </div>
      <Table
        items={catalog.model.settings.filter(({ key, description }) => matches(params.q, key, description))}
        columns={{
          Setting: ({ key, description }) => (
            <>
              <code>{key}</code>
              <div class="muted">{description.replaceAll('`', '')}</div>
            </>
          ),
          Value: ({ value }) => <code>{value === 'undefined' ? 'none' : value}</code>,
          From: ({ origin }) => <span class={origin ? 'tag blue' : 'muted'}>{origin ?? 'default'}</span>,
        }}
        empty={<Empty title="No setting matches" />}
      />
    </>
  );
}

export function Problems({ activity: { problems } }: ViewProps): JSX.Element {
  if (problems.length === 0) return <Empty title="No problems">Every injection point has its bean.</Empty>;
  return (
    <Paged items={problems}>
      {(shown) =>
        shown.map(({ severity, text }, at) => (
          <pre key={at} class={`card problem ${severity === 'error' ? 'red' : 'amber'}`}>
            {text}
          </pre>
        ))
      }
    </Paged>
  );
}
