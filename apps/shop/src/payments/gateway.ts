import { ApplicationScoped, stereotype } from 'sinter-di';
import { Retry } from '../resilience/retry.js';

/** A bean that talks to someone else's service: there is one of it, and its calls are tried again. */
export const Gateway = stereotype('Gateway', ApplicationScoped, Retry({ times: 2 }));
