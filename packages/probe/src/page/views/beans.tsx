import type { JSX } from 'preact';
import type { BeanData } from '../../data.js';
import { matches, type ViewProps } from '../catalog.js';
import { number } from '../format.js';
import { href } from '../route.js';
import { Empty, Filter, Scope, Search, Table } from '../widgets.js';
import { BeanDetail } from './bean-detail.js';

const FILTERS = ['scope', 'kind', 'status'] as const;

export function Beans(props: ViewProps): JSX.Element {
  const { catalog, params } = props;
  const chosen = catalog.find(params.bean);
  const found = catalog.sorted.filter(
    (bean) =>
      FILTERS.every((name) => !params[name] || params[name] === bean[name]) &&
      (!params.folder || params.folder === bean.folder) &&
      matches(params.q, bean.label, bean.place, ...bean.types, ...bean.qualifiers),
  );
  const name = (bean: BeanData): JSX.Element => (
    <>
      <a class={`bean ${bean.status}`} href={href('beans', { ...params, bean: catalog.keyOf(bean.id) })}>
        {bean.label}
      </a>{' '}
      {bean.status !== 'kept' && <span class="tag red">{bean.status}</span>}
    </>
  );
  return (
    <>
      <div class="tools">
        <Search params={params} label="Search names, types, qualifiers and files" />
        {FILTERS.map((each) => (
          <Filter key={each} params={params} name={each} values={catalog.beans.map((bean) => bean[each])} />
        ))}
        {params.folder && <a href={href('beans', { ...params, folder: undefined })}>In {params.folder} ✕</a>}
        <span class="muted">
          {number(found.length)} of {number(catalog.beans.length)}
        </span>
      </div>
      <div class={params.bean ? 'split' : ''}>
        <div>
          <Table
            key={href('', { ...params, bean: undefined })}
            items={found}
            selected={chosen}
            columns={{
              Bean: name,
              Scope: ({ scope }) => <Scope scope={scope} />,
              Kind: ({ kind }) => kind,
              ...(!params.bean && {
                'Qualifiers and other types': ({ label, types, qualifiers }: BeanData) => (
                  <code>
                    {[
                      ...qualifiers.filter((each) => each !== '@Default'),
                      types.filter((type) => type !== label).join(', '),
                    ].join(' ')}
                  </code>
                ),
                Source: ({ place }: BeanData) => <code class="muted">{place}</code>,
              }),
            }}
            empty={
              <Empty title="No bean matches">
                <a href={href('beans')}>Clear the filters</a>
              </Empty>
            }
          />
        </div>
        {chosen ? (
          <BeanDetail key={chosen.id} {...props} bean={chosen} />
        ) : (
          params.bean && <Empty title={`There is no bean ${params.bean}`} />
        )}
      </div>
    </>
  );
}
