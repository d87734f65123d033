/** What a `Roster` keeps in each of its members. */
export interface Listed<T> {
  previous: T | undefined;
  next: T | undefined;
  listed: boolean;
}

/**
 * A set for members that come and go with every request. A `Set` allocates a new table every few
 * changes, and its old tables keep requests alive until a full collection.
 */
export class Roster<T extends Listed<T>> {
  #first: T | undefined;
  #size = 0;

  get size(): number {
    return this.#size;
  }

  add(member: T): void {
    member.next = this.#first;
    member.listed = true;
    if (this.#first) this.#first.previous = member;
    this.#first = member;
    this.#size++;
  }

  delete(member: T): void {
    if (!member.listed) return;
    const { previous, next } = member;
    if (previous) previous.next = next;
    else this.#first = next;
    if (next) next.previous = previous;
    member.previous = member.next = undefined;
    member.listed = false;
    this.#size--;
  }

  /** Returns the members, oldest first. */
  members(): T[] {
    const members: T[] = [];
    for (let member = this.#first; member; member = member.next) members.push(member);
    return members.reverse();
  }
}
