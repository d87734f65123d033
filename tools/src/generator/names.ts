import type { Bean } from './app.js';

const DOMAINS = (
  'Billing Catalog Search Shipping Identity Pricing Returns Loyalty Support Content ' +
  'Tax Fraud Warehouse Payroll Booking Audit Messaging Reporting Procurement Compliance'
).split(' ');
const SUBJECTS = (
  'Account Address Batch Budget Contact Contract Credit Document Draft Entry Export History Invoice ' +
  'Ledger Limit Note Offer Order Policy Profile Quota Rate Receipt Rule Schedule Tag Template Ticket'
).split(' ');

/** From the bottom up. The last layer has one bean in each feature. */
export const LAYERS = ['Gateway', 'Repository', 'Service', 'Handler', 'Endpoint'] as const;

export function featureName(index: number): string {
  return numbered(DOMAINS, index);
}

export function beanName(feature: string, index: number, layer: number): string {
  return `${feature}${numbered(SUBJECTS, index)}${LAYERS[layer]}`;
}

/** The type that consumers declare. */
export function typeOf(bean: Bean): string {
  return bean.contract ?? bean.name;
}

/** The name of constructor parameters that take the bean, and its key in containers that use strings. */
export function keyOf(bean: Bean): string {
  const type = typeOf(bean);
  return type.charAt(0).toLowerCase() + type.slice(1);
}

export function kebabCase(name: string): string {
  return name.replace(/(?<=.)[A-Z]/g, '-$&').toLowerCase();
}

function numbered(words: readonly string[], index: number): string {
  const round = Math.floor(index / words.length);
  return `${words[index % words.length]}${round === 0 ? '' : round + 1}`;
}
