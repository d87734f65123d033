import { useEffect, useState } from 'preact/hooks';

export type Params = Readonly<Record<string, string | undefined>>;

/** All that a link has to carry: `#/beans?scope=Dependent`. */
export interface Route {
  readonly view: string;
  readonly params: Params;
}

export function href(view: string, params: Params = {}): string {
  const query = new URLSearchParams(
    Object.entries(params).filter((entry): entry is [string, string] => !!entry[1]),
  ).toString();
  return `#/${view}${query && `?${query}`}`;
}

function current(): Route {
  const [, view, query] = /^#?\/?([^?]*)\??(.*)$/s.exec(location.hash)!;
  return { view: view!, params: Object.fromEntries(new URLSearchParams(query)) };
}

/** Changes parameters without a step in the history, as typing in a filter should. */
export function refine(changes: Params): void {
  const { view, params } = current();
  history.replaceState(null, '', href(view, { ...params, ...changes }));
  dispatchEvent(new Event('hashchange'));
}

export function useRoute(): Route {
  const [route, setRoute] = useState(current);
  useEffect(() => {
    const update = (): void => setRoute(current());
    addEventListener('hashchange', update);
    update();
    return () => removeEventListener('hashchange', update);
  }, []);
  return route;
}
