interface Waiter {
  admit(): void;
  refuse(error: unknown): void;
}

/** Lines up this process's requests for each session, so that only the first of them asks Redis. */
export class Turns {
  readonly #lines = new Map<string, Set<Waiter>>();

  /** False if the turn did not come in time. Otherwise `pass` is due. */
  async take(id: string, patience: number): Promise<boolean> {
    const line = this.#lines.get(id);
    if (!line) return Boolean(this.#lines.set(id, new Set()));
    let timer: NodeJS.Timeout | undefined;
    return new Promise<boolean>((resolve, refuse) => {
      const waiter = { admit: () => resolve(true), refuse };
      timer = setTimeout(() => resolve(!line.delete(waiter)), patience).unref();
      line.add(waiter);
    }).finally(() => clearTimeout(timer));
  }

  pass(id: string): void {
    const line = this.#lines.get(id)!;
    const [next] = line;
    if (next) line.delete(next);
    else this.#lines.delete(id);
    next?.admit();
  }

  /** In place of `pass`, for a failure that everyone in line would only wait to meet in turn. */
  fail(id: string, error: unknown): void {
    for (const waiter of this.#lines.get(id)!) waiter.refuse(error);
    this.#lines.delete(id);
  }
}
