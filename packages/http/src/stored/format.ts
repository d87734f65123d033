// The stored form of a session, as docs/formats.md describes it. Sessions outlive builds: to change it,
// raise VERSION and keep reading the older ones.
import { SinterError } from '#api';

export const VERSION = 1;

/** JSON's own primitives, `[index]` for an object, and a tag for the rest. */
export type Value =
  | string
  | number
  | boolean
  | null
  | [index: number]
  | ['undefined']
  | ['number' | 'bigint', string];

export interface StoredObject {
  kind: string;
  /** A class's type id, or the text of a date, a regular expression, a URL or bytes. */
  data?: string;
  /** The other classes that had an instance's class's name when it was stored. It cannot have moved to one of those. */
  namesakes?: string[];
  /** A set's members, or a map's keys and values in turn. */
  items?: Value[];
  fields?: [name: string, value: Value][];
  /** The fields that a new instance of the bean has, and this one has lost. */
  deleted?: string[];
}

/** By state id, the index of each bean's object. */
export type StoredBeans = [id: string, index: number][];

export interface StoredSession {
  version: number;
  beans: StoredBeans;
  conversations: { id: string; timeout: number; lastUsed: number; beans: StoredBeans }[];
  objects: StoredObject[];
}

export function indexIn(value: Value): number | undefined {
  return Array.isArray(value) && typeof value[0] === 'number' ? value[0] : undefined;
}

export function unreadable(why: string, cause?: unknown): SinterError {
  return new SinterError('unreadable-session', `The stored session cannot be opened: ${why}`, { cause });
}

export function parseSession(text: string): StoredSession {
  const damaged = 'it is damaged.\nMake sure that nothing else writes keys with this prefix.';
  let session: Partial<StoredSession> | null;
  try {
    session = JSON.parse(text) as typeof session;
  } catch {
    // The parser's message would quote the session's contents.
    throw unreadable(damaged);
  }
  const { version, beans, conversations, objects } = session ?? {};
  if (typeof version === 'number' && version > VERSION) {
    throw unreadable(
      `it has format ${version}, and this version of Sinter reads up to ${VERSION}.\nUpgrade sinter-di in this process.`,
    );
  }
  const isBeans = (list: unknown): boolean =>
    Array.isArray(list) && list.every((entry) => Array.isArray(entry) && objects![entry[1] as number]);
  const isWhole =
    version === VERSION &&
    Array.isArray(objects) &&
    objects.every((object) => typeof object?.kind === 'string' && Array.isArray(object.deleted ?? [])) &&
    isBeans(beans) &&
    Array.isArray(conversations) &&
    conversations.every((conversation) => isBeans(conversation?.beans));
  if (!isWhole) throw unreadable(damaged);
  return session as StoredSession;
}
