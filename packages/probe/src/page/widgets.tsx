import type { ComponentChildren, JSX } from 'preact';
import { useState } from 'preact/hooks';
import type { Catalog } from './catalog.js';
import { hueOf, number } from './format.js';
import { href, refine, type Params } from './route.js';

export function BeanLink({
  catalog,
  id,
  text,
}: {
  catalog: Catalog;
  id: number;
  text?: string;
}): JSX.Element {
  const { label, status } = catalog.beans[id]!;
  return (
    <a class={`bean ${status}`} href={href('beans', { bean: catalog.keyOf(id) })}>
      {text ?? label}
    </a>
  );
}

export function Scope({ scope }: { scope: string }): JSX.Element {
  return <span class={`tag ${hueOf(scope)}`}>{scope.replace(/(?<=.)Scoped$/, '')}</span>;
}

export function Delivery({ async }: { async: boolean }): JSX.Element {
  return <span class={`tag ${async ? 'violet' : 'grey'}`}>{async ? 'async' : 'sync'}</span>;
}

export function Empty({ title, children }: { title: string; children?: ComponentChildren }): JSX.Element {
  return (
    <div class="empty">
      <strong>{title}</strong>
      <p>{children}</p>
    </div>
  );
}

export function Search({ params, label }: { params: Params; label: string }): JSX.Element {
  return (
    <input
      type="search"
      aria-label={label}
      placeholder={`${label}  ( / )`}
      value={params.q ?? ''}
      onInput={(event) => refine({ q: event.currentTarget.value })}
    />
  );
}

export function Filter({
  params,
  name,
  values,
}: {
  params: Params;
  name: string;
  values: string[];
}): JSX.Element {
  return (
    <select
      aria-label={name}
      value={params[name] ?? ''}
      onChange={(event) => refine({ [name]: event.currentTarget.value })}
    >
      <option value="">Any {name}</option>
      {[...new Set(values)].sort().map((value) => (
        <option key={value}>{value}</option>
      ))}
    </select>
  );
}

/** A stretch of a track that is `total` long. */
export function Bar({
  start = 0,
  length,
  total,
  hue = 'blue',
  title,
}: {
  start?: number;
  length: number;
  total: number;
  hue?: string;
  title?: string;
}): JSX.Element {
  const share = (value: number): string => `${total > 0 ? Math.min(100, (100 * value) / total) : 0}%`;
  return <i class={`bar ${hue}`} title={title} style={{ left: share(start), width: share(length) }} />;
}

interface PagedProps<T> {
  items: readonly T[];
  size?: number;
  children: (shown: T[]) => ComponentChildren;
}

/** Shows one page of a long list. A new `key` takes it back to the first. */
export function Paged<T>({ items, size = 50, children }: PagedProps<T>): JSX.Element {
  const [wanted, setPage] = useState(0);
  const last = Math.max(0, Math.ceil(items.length / size) - 1);
  const page = Math.min(wanted, last);
  return (
    <>
      {children(items.slice(page * size, (page + 1) * size))}
      {last > 0 && (
        <div class="pager">
          <span>
            {number(page * size + 1)}–{number(Math.min(items.length, (page + 1) * size))} of{' '}
            {number(items.length)}
          </span>
          <button disabled={page === 0} onClick={() => setPage(page - 1)}>
            Previous
          </button>
          <button disabled={page === last} onClick={() => setPage(page + 1)}>
            Next
          </button>
        </div>
      )}
    </>
  );
}

interface TableProps<T> {
  items: readonly T[];
  size?: number;
  /** The cell of each column, by its heading. */
  columns: Record<string, (item: T) => ComponentChildren>;
  empty: JSX.Element;
  selected?: T | undefined;
}

export function Table<T>({ items, size, columns, empty, selected }: TableProps<T>): JSX.Element {
  if (items.length === 0) return empty;
  return (
    <Paged items={items} size={size}>
      {(shown) => (
        <div class="card">
          <table>
            <thead>
              <tr>
                {Object.keys(columns).map((heading) => (
                  <th key={heading} scope="col">
                    {heading}
                  </th>
                ))}
              </tr>
            </thead>
            <tbody>
              {shown.map((item, row) => (
                <tr key={row} class={item === selected ? 'selected' : ''}>
                  {Object.entries(columns).map(([heading, cell]) => (
                    <td key={heading}>{cell(item)}</td>
                  ))}
                </tr>
              ))}
            </tbody>
          </table>
        </div>
      )}
    </Paged>
  );
}
