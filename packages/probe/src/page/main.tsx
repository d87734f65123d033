import { render, type JSX } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import type { Activity, Model, Snapshot } from '../data.js';
import { Catalog, type ViewProps } from './catalog.js';
import { number } from './format.js';
import { href, useRoute } from './route.js';
import { Beans } from './views/beans.js';
import { Boot } from './views/boot.js';
import {
  Configuration,
  Extensions,
  Interceptors,
  Observers,
  ofKind,
  Problems,
} from './views/declarations.js';
import { Graph } from './views/graph.js';
import { BootEvents, Children, Contexts, Events, Invocations } from './views/running.js';
import { Empty } from './widgets.js';

interface View {
  readonly title: string;
  readonly Body: (props: ViewProps) => JSX.Element;
  readonly count?: (props: ViewProps) => number;
  /** The heading of the group that begins with it. */
  readonly group?: string;
}

const VIEWS: readonly View[] = [
  { group: 'Application', title: 'Beans', Body: Beans, count: ({ catalog }) => catalog.beans.length },
  { title: 'Graph', Body: Graph },
  { title: 'Observers', Body: Observers, count: ({ catalog }) => catalog.model.observers.length },
  {
    title: 'Interceptors',
    Body: Interceptors,
    count: ({ catalog }) => ofKind(catalog, 'interceptor', 'decorator').length,
  },
  { title: 'Extensions', Body: Extensions, count: ({ catalog }) => ofKind(catalog, 'extension').length },
  { title: 'Lifecycle', Body: BootEvents, count: ({ activity }) => activity.bootEvents.count },
  {
    group: 'Running',
    title: 'Invocations',
    Body: Invocations,
    count: ({ activity }) => activity.calls.length,
  },
  { title: 'Events', Body: Events, count: ({ activity }) => activity.events.length },
  {
    title: 'Contexts',
    Body: Contexts,
    count: ({ activity }) => activity.scopes.reduce((sum, { count }) => sum + count, 0),
  },
  { title: 'Children', Body: Children, count: ({ activity }) => activity.children.length },
  { group: 'Tuning', title: 'Boot', Body: Boot },
  { title: 'Configuration', Body: Configuration },
  { title: 'Problems', Body: Problems, count: ({ activity }) => activity.problems.length },
];

const POLL_MILLISECONDS = 2000;
const exported = JSON.parse(document.getElementById('snapshot')!.textContent) as Snapshot | null;

async function fetchJson<T>(path: string): Promise<T> {
  const response = await fetch(path);
  if (!response.ok) throw new Error(await response.text());
  return (await response.json()) as T;
}

function App({ catalog, first }: { catalog: Catalog; first: Activity }): JSX.Element {
  const { view, params } = useRoute();
  const [activity, setActivity] = useState(first);
  const [state, setState] = useState<'Live' | 'Paused' | 'Disconnected'>('Live');
  const isLive = !exported && first.state === 'running';
  useEffect(() => {
    if (!isLive || state !== 'Live') return undefined;
    // It does not reconnect: whatever answers next may be another boot, with other beans.
    const poll = (): void => {
      if (!document.hidden)
        fetchJson<Activity>('activity.json').then(setActivity, () => setState('Disconnected'));
    };
    const timer = setInterval(poll, POLL_MILLISECONDS);
    return () => clearInterval(timer);
  }, [state]);

  const hasErrors = activity.problems.some(({ severity }) => severity === 'error');
  const shown = VIEWS.find(
    ({ title }) => title.toLowerCase() === (view || (hasErrors ? 'problems' : 'beans')),
  );
  useEffect(() => {
    document.title = `${shown?.title ?? 'Not found'} · ${catalog.model.name} · Sinter Probe`;
    scrollTo(0, 0);
  }, [shown]);
  const props = { catalog, activity, params };
  return (
    <>
      <nav aria-label="Views">
        <div class="brand">
          <i />
          <div>
            <strong>Sinter Probe</strong>
            <span>{catalog.model.name}</span>
          </div>
        </div>
        {VIEWS.map((each) => (
          <>
            {each.group && <h2>{each.group}</h2>}
            <a href={href(each.title.toLowerCase())} aria-current={each === shown ? 'page' : undefined}>
              {each.title}
              {each.count && (
                <span class={each.Body === Problems && hasErrors ? 'tag red' : 'count'}>
                  {number(each.count(props))}
                </span>
              )}
            </a>
          </>
        ))}
      </nav>
      <main>
        <header>
          <h1>{shown?.title ?? 'Not found'}</h1>
          <span
            role="status"
            class={`tag ${isLive ? { Live: 'green', Paused: 'amber', Disconnected: 'red' }[state] : 'grey'}`}
          >
            {isLive ? state : first.state === 'static' ? 'Not running' : 'Snapshot'}
          </span>
          {isLive && state === 'Disconnected' && <button onClick={() => location.reload()}>Reload</button>}
          {isLive && state !== 'Disconnected' && (
            <button onClick={() => setState(state === 'Live' ? 'Paused' : 'Live')}>
              {state === 'Live' ? 'Pause' : 'Resume'}
            </button>
          )}
        </header>
        {shown ? (
          <shown.Body {...props} />
        ) : (
          <Empty title="There is no such view">Choose one from the list.</Empty>
        )}
      </main>
    </>
  );
}

addEventListener('keydown', (event) => {
  if (event.key !== '/' || event.target instanceof HTMLInputElement) return;
  event.preventDefault();
  document.querySelector('input')?.focus();
});

const root = document.getElementById('app')!;
Promise.all([
  exported?.model ?? fetchJson<Model>('model.json'),
  exported?.activity ?? fetchJson<Activity>('activity.json'),
]).then(
  ([model, activity]) => render(<App catalog={new Catalog(model)} first={activity} />, root),
  (error: unknown) => render(<Empty title="Probe does not answer">{String(error)}</Empty>, root),
);
