// What the page is told, as JSON. Times are milliseconds; a bean is named by its place in `Model.beans`.

export interface Link {
  readonly bean: number;
  /** The injection point, or the relation if there is none. */
  readonly via: string;
}

export interface BeanData {
  readonly id: number;
  readonly label: string;
  readonly kind: string;
  readonly status: 'kept' | 'removed' | 'disabled';
  /** Why it has that status, unless `keptBy` says so. */
  readonly reason: string | undefined;
  /** The bean before it on the shortest path from a root. */
  readonly keptBy: number | undefined;
  readonly scope: string;
  readonly types: readonly string[];
  readonly qualifiers: readonly string[];
  readonly priority: number | undefined;
  readonly place: string;
  readonly folder: string;
  readonly uses: readonly Link[];
  /** Its injection points that lead to no bean. */
  readonly otherPoints: readonly { via: string; type: string; unresolved: boolean }[];
}

export interface ObserverData {
  readonly bean: number;
  readonly method: string;
  readonly event: string;
  readonly async: boolean;
  readonly priority: number;
  readonly place: string;
}

/** What never changes once the beans have been resolved. */
export interface Model {
  readonly name: string;
  readonly beans: readonly BeanData[];
  readonly observers: readonly ObserverData[];
  readonly settings: readonly {
    key: string;
    value: string;
    origin: string | undefined;
    description: string;
  }[];
}

export interface Span {
  readonly label: string;
  readonly start: number;
  readonly end: number;
}

export interface Call {
  readonly id: number;
  readonly kind: 'method' | 'creation' | 'event' | 'request';
  readonly label: string;
  readonly bean: number | undefined;
  /** Since the epoch. */
  readonly start: number;
  /** Absent while it runs. */
  duration?: number;
  error?: string;
  input?: string;
  output?: string;
  readonly children: Call[];
  /** How many calls below a root did not fit in its tree. */
  omitted?: number;
}

export interface FiredEvent {
  readonly id: number;
  readonly label: string;
  readonly async: boolean;
  readonly start: number;
  readonly payload: string | undefined;
  readonly observers: Call[];
}

export interface ScopeData {
  readonly scope: string;
  readonly count: number;
  /** The newest of them. */
  readonly contexts: readonly { id: number; since: number; key?: string; beans: number[] }[];
}

export interface CacheData {
  readonly name: string;
  readonly size: number;
  readonly max: number;
  readonly hits: number;
  readonly misses: number;
  readonly evictions: number;
  readonly advice: string | undefined;
}

/** One call of an extension's observer. */
export interface BootEvent {
  readonly event: string;
  readonly subject: string;
  readonly call: Call;
}

export interface ChildData {
  readonly id: number;
  /** Absent for a child of the root. */
  readonly parent: number | undefined;
  readonly since: number;
  readonly closed: boolean;
  readonly beans: readonly { label: string; scope: string; place: string; uses: readonly string[] }[];
}

/** What changes while the container runs. */
export interface Activity {
  readonly state: 'static' | 'running' | 'closed';
  readonly problems: readonly { severity: 'error' | 'warning'; text: string }[];
  readonly files: { found: number; parsed: number };
  /** From the beginning of the boot. */
  readonly phases: readonly Span[];
  /** Thread 0 is the main one. */
  readonly tasks: readonly (Span & { thread: number; items: number })[];
  readonly modules: readonly { file: string; time: number }[];
  readonly creations: readonly { bean: number; count: number; slowest: number }[];
  /** The first of them, and the number of all. */
  readonly bootEvents: { readonly first: readonly BootEvent[]; readonly count: number };
  /** The newest. */
  readonly children: readonly ChildData[];
  readonly caches: readonly CacheData[];
  readonly scopes: readonly ScopeData[];
  /** Newest first, as are the events. */
  readonly calls: readonly Call[];
  readonly events: readonly FiredEvent[];
}

export interface Snapshot {
  readonly model: Model;
  readonly activity: Activity;
}
