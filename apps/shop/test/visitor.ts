/** A browser without a screen: it keeps its cookie and follows redirects. Each request goes to the next shop. */
export class Visitor {
  cookie = '';
  private turn = 0;

  constructor(private readonly shops: { url: string }[]) {}

  async visit(
    path: string,
    form?: Record<string, string>,
  ): Promise<{ status: number; path: string; html: string }> {
    const response = await fetch(this.shops[this.turn++ % this.shops.length]!.url + path, {
      redirect: 'manual',
      headers: { cookie: this.cookie },
      ...(form && { method: 'POST', body: new URLSearchParams(form) }),
    });
    this.cookie = response.headers.get('set-cookie')?.split(';')[0] ?? this.cookie;
    const html = await response.text();
    const location = response.headers.get('location');
    return location ? this.visit(location) : { status: response.status, path, html };
  }

  async add(...products: string[]) {
    for (const product of products) await this.visit('/cart/add', { product });
  }

  /** Checks out as far as the last step, and returns its path. */
  async review(customer: string, method = 'card') {
    const address = await this.visit('/checkout', {});
    const payment = await this.visit(address.path, { customer, address: '1 Tea Lane' });
    return (await this.visit(payment.path, { method })).path;
  }
}
