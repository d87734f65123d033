import { ConversationScoped, type Conversation } from 'sinter-di';
import type { PaymentMethod } from '../payments/payment-processor.js';
import type { Line } from '../pricing/pricing.js';

export type Step = 'address' | 'payment' | 'review';

/** One for each checkout under way. The `cid` in a tab's address says which, so two tabs do not mix. */
@ConversationScoped
export class OrderDraft {
  lines: readonly Line[] = [];
  customer = '';
  address = '';
  method: PaymentMethod | undefined;

  constructor(private readonly conversation: Conversation) {}

  /** Keeps the lines as they are now, whatever another tab does to the cart. */
  begin(lines: readonly Line[]): void {
    this.conversation.begin();
    this.lines = lines;
  }

  /** This bean is destroyed when the request ends. */
  end(): void {
    this.conversation.end();
  }

  url(action: Step | 'cancel'): string {
    return `/checkout/${action}?cid=${encodeURIComponent(this.conversation.id ?? '')}`;
  }
}
