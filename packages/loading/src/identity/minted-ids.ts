import { typeId, type TypeId } from '#model';

let unscanned = 0;

/** An id for a class or annotation that no scan has seen. */
export function mintId(name: string): TypeId {
  return typeId('', `(not scanned ${++unscanned})`, name.replaceAll('#', '') || 'anonymous class');
}

export function mentionsMintedId(text: string): boolean {
  return text.includes(':(not scanned ');
}
