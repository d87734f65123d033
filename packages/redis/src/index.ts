export type { RedisClient } from './connection.js';
export { redisSessions, type RedisSessionOptions } from './redis-sessions.js';
