// Code that no question calls. It gives a bean the weight of a real one, for Node to compile and for a
// scanner to read.
import type { Random } from './random.js';

const TEMPLATES: readonly ((owner: string, limit: number) => string)[] = [
  (owner, limit) => `
  save(row: Row): Row {
    if (row.amount < 0 || row.amount > ${limit}) {
      throw new RangeError(\`${owner} cannot store \${row.amount} for \${row.id}\`);
    }
    const saved = { ...row, updatedAt: Date.now() };
    this.rows.set(row.id, saved);
    return saved;
  }`,
  (owner) => `
  async load(id: string, fetchRow: (id: string) => Promise<Row | undefined>): Promise<Row> {
    const row = this.rows.get(id) ?? (await fetchRow(id));
    if (row === undefined) {
      throw new Error(\`${owner} has no row \${id}\`);
    }
    this.rows.set(id, row);
    return row;
  }`,
  (_, limit) => `
  search(tag: string, page = 0, size = ${(limit % 90) + 10}): Row[] {
    const wanted = tag.trim().toLowerCase();
    return [...this.rows.values()]
      .filter((row) => row.tags.includes(wanted))
      .sort((a, b) => b.updatedAt - a.updatedAt)
      .slice(page * size, (page + 1) * size);
  }`,
  (_, limit) => `
  totalsByTag(): Record<string, number> {
    const totals: Record<string, number> = {};
    for (const { tags, amount } of this.rows.values()) {
      for (const tag of tags) totals[tag] = (totals[tag] ?? 0) + Math.min(amount, ${limit});
    }
    return totals;
  }`,
  (_, limit) => `
  expire(now: number): string[] {
    const stale = [...this.rows.values()].filter((row) => now - row.updatedAt > ${limit}_000);
    for (const row of stale) {
      this.rows.delete(row.id);
    }
    return stale.map((row) => row.id);
  }`,
  (owner) => `
  toCsv(separator = ','): string {
    const lines = ['# ${owner}', ['id', 'amount', 'tags'].join(separator)];
    for (const row of this.rows.values()) {
      lines.push([row.id, row.amount.toFixed(2), row.tags.join('|')].join(separator));
    }
    return lines.join('\\n');
  }`,
];

export function businessMethods(owner: string, random: Random): string[] {
  const templates = random.sample(TEMPLATES, random.between(3, 4));
  return templates.flatMap((template) => template(owner, random.between(100, 99_999)).split('\n'));
}
