import type { JSX } from 'preact';
import { useMemo } from 'preact/hooks';
import { matches, type ViewProps } from '../catalog.js';
import { number } from '../format.js';
import { Canvas } from '../graph/canvas.js';
import { aroundBean, ofFolder, topFolder } from '../graph/drawings.js';
import { href, refine } from '../route.js';
import { Empty, Paged, Scope, Search } from '../widgets.js';

const DEPTHS = ['1', '2', '3'];

export function Graph({ catalog, params }: ViewProps): JSX.Element {
  const centre = catalog.find(params.bean);
  const top = useMemo(() => topFolder(catalog), []);
  const folder = centre?.folder ?? params.folder ?? top;
  const depth = DEPTHS.find((each) => each === params.depth) ?? '2';
  const drawing = useMemo(
    () => (centre ? aroundBean(catalog, centre, Number(depth)) : ofFolder(catalog, folder)),
    [centre, folder, depth],
  );
  const { all, nodes, edgesLeftOut } = drawing;
  if (all.length === 0 || (params.bean && !centre))
    return (
      <Empty title={`There is no bean ${params.bean ?? 'here'}`}>
        <a href={href('graph')}>Show all folders</a>
      </Empty>
    );
  const parts = folder.split('/');
  const listed = params.q
    ? catalog.sorted
        .filter(({ label }) => matches(params.q, label))
        .map(({ id, label }) => ({ label, link: href('graph', { bean: catalog.keyOf(id) }) }))
    : all;
  return (
    <>
      <div class="tools">
        <Search params={params} label="Find a bean to centre on" />
        <div class="crumbs">
          <a href={href('graph')}>All</a>
          {folder &&
            parts.map((part, at) => (
              <>
                {' '}
                / <a href={href('graph', { folder: parts.slice(0, at + 1).join('/') })}>{part}</a>
              </>
            ))}
          {centre && (
            <>
              {' '}
              / <strong>{centre.label}</strong>
            </>
          )}
        </div>
        {centre && (
          <select
            aria-label="Depth"
            value={depth}
            onChange={(event) => refine({ depth: event.currentTarget.value })}
          >
            {DEPTHS.map((each) => (
              <option key={each} value={each}>
                Depth {each}
              </option>
            ))}
          </select>
        )}
        {centre && (
          <a class="button" href={href('beans', { bean: params.bean })}>
            Details
          </a>
        )}
      </div>
      <div class="graph">
        <Canvas drawing={drawing} />
        <div class="card nodes">
          <h3>
            {params.q ? 'Found' : centre ? 'Around it' : 'In this folder'}{' '}
            <span class="count">{number(listed.length)}</span>
          </h3>
          <Paged key={href('', params)} items={listed}>
            {(shown) =>
              shown.map(({ label, link }) => (
                <a key={link} href={link} title={label}>
                  {label}
                </a>
              ))
            }
          </Paged>
        </div>
      </div>
      <p class="chips muted legend">
        {[...new Set(catalog.beans.map(({ scope }) => scope))].sort().map((scope) => (
          <Scope key={scope} scope={scope} />
        ))}
        <span>An arrow points to what is used. Dashed: removed or disabled.</span>
        {all.length > nodes.length && (
          <strong>
            The {nodes.length} {centre ? 'nearest' : 'best connected'} of {number(all.length)} are drawn.
          </strong>
        )}
        {edgesLeftOut > 0 && <strong>{number(edgesLeftOut)} lesser arrows are left out.</strong>}
      </p>
    </>
  );
}
