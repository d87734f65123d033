import { formatMoney, type Cents } from '../money.js';
import type { Line } from '../pricing/pricing.js';
import { html, type Html } from '../web/html.js';

export function summary(lines: readonly Line[], total: Cents, action?: Html): Html {
  const saved = lines.reduce((sum, { product, quantity }) => sum + product.price * quantity, 0) - total;
  const row = (label: string, amount: string): Html =>
    html`<tr>
      <th>${label}</th>
      <td>${amount}</td>
    </tr>`;
  return html`<aside>
    <h2>Summary</h2>
    <table>
      ${lines.map(({ product, quantity }) => row(`${quantity} × ${product.name}`, formatMoney(product.price * quantity)))}
      ${saved > 0 && row('Offers', `−${formatMoney(saved)}`)}
      <tfoot>
        ${row('Total', formatMoney(total))}
      </tfoot>
    </table>
    ${action}
  </aside>`;
}
