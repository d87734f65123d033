export type Cents = number;

export function formatMoney(amount: Cents): string {
  return `$${(amount / 100).toFixed(2)}`;
}
