import type { JSX } from 'preact';
import type { Span } from '../../data.js';
import type { ViewProps } from '../catalog.js';
import { duration, number } from '../format.js';
import { Bar, BeanLink, Empty, Table } from '../widgets.js';

function Lane({
  name,
  spans,
  total,
  hue,
}: {
  name: string;
  spans: readonly Span[];
  total: number;
  hue: string;
}): JSX.Element {
  return (
    <div class="lane">
      <span>{name}</span>
      <div class="track">
        {spans.map(({ label, start, end }, at) => (
          <Bar
            key={at}
            start={start}
            length={end - start}
            total={total}
            hue={hue}
            title={`${label}: ${duration(end - start)}`}
          />
        ))}
      </div>
      <span class="time">{duration(spans.reduce((sum, { start, end }) => sum + end - start, 0))}</span>
    </div>
  );
}

export function Boot({ catalog, activity }: ViewProps): JSX.Element {
  const { phases, tasks, files, modules, creations, caches } = activity;
  const total = Math.max(...phases.map(({ end }) => end));
  const itemsOf = (some: typeof tasks): number => some.reduce((sum, { items }) => sum + items, 0);
  const workers = [...new Set(tasks.map(({ label }) => label))].flatMap((kind) => {
    const all = tasks.filter(({ label }) => label === kind);
    return [...new Set(all.map(({ thread }) => thread))]
      .sort((a, b) => a - b)
      .map((thread) => {
        const spans = all.filter((task) => task.thread === thread);
        const share = Math.round((100 * itemsOf(spans)) / (itemsOf(all) || 1));
        return { name: `${thread === 0 ? 'Main thread' : `Worker ${thread}`}: ${share}% of ${kind}`, spans };
      });
  });
  const having = (status: string): string =>
    number(catalog.beans.filter((bean) => bean.status === status).length);
  const figures = {
    [activity.state === 'static' ? 'Analysis' : 'Boot']: duration(total),
    'Files parsed': `${number(files.parsed)} of ${number(files.found)}`,
    'Beans kept': having('kept'),
    'Beans removed': having('removed'),
  };
  const meter = (time: number, most: number): JSX.Element => (
    <div class="meter">
      <div class="track">
        <Bar length={time} total={most} />
      </div>
      <span class="time">{duration(time)}</span>
    </div>
  );
  return (
    <>
      <div class="figures">
        {Object.entries(figures).map(([name, value]) => (
          <div key={name} class="card">
            <span class="muted">{name}</span>
            <strong>{value}</strong>
          </div>
        ))}
      </div>
      <h3>Timeline</h3>
      <div class="card timeline">
        {[...new Set(phases.map(({ label }) => label))].map((name) => (
          <Lane
            key={name}
            name={name}
            spans={phases.filter(({ label }) => label === name)}
            total={total}
            hue="blue"
          />
        ))}
        {workers.map((worker) => (
          <Lane key={worker.name} {...worker} total={total} hue="violet" />
        ))}
      </div>
      <div class="split">
        <section>
          <h3>
            Slowest modules <span class="count">with the imports that each was first to load</span>
          </h3>
          <Table
            items={modules}
            size={8}
            columns={{
              Module: ({ file }) => <code>{file}</code>,
              Load: ({ time }) => meter(time, modules[0]!.time),
            }}
            empty={<Empty title="The container has loaded no module" />}
          />
        </section>
        <section>
          <h3>
            Slowest beans <span class="count">with the beans made for each</span>
          </h3>
          <Table
            items={creations}
            size={8}
            columns={{
              Bean: ({ bean }) => <BeanLink catalog={catalog} id={bean} />,
              Creation: ({ slowest }) => meter(slowest, creations[0]!.slowest),
            }}
            empty={<Empty title="No bean has been created" />}
          />
        </section>
      </div>
      <h3>Caches</h3>
      <Table
        items={caches}
        columns={{
          Cache: ({ name }) => name,
          Entries: ({ size, max }) => `${number(size)} of ${number(max)}`,
          Hits: ({ hits }) => number(hits),
          Misses: ({ misses }) => number(misses),
          Evictions: ({ evictions }) => number(evictions),
          Advice: ({ advice }) =>
            advice ? (
              <>
                <span class="tag amber">too small</span> {advice}
              </>
            ) : (
              <span class="tag green">large enough</span>
            ),
        }}
        empty={<Empty title="Caches fill only in a running container" />}
      />
    </>
  );
}
