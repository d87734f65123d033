import remapping, { type SourceMapInput } from '@jridgewell/remapping';

/** Unlike the other bundlers, webpack leaves it to a loader to join its source map with that of the one before. */
export function withEarlierMap(own: string, earlier: object | string | undefined): object {
  return JSON.parse(
    earlier ? remapping([own, earlier as SourceMapInput], () => null).toString() : own,
  ) as object;
}
