// Each change is one script, so that checking a lock and acting on it cannot be separated. All times are
// Redis's own. Every script gets the prefix as its key, and the session's id and the token first.

/** For how long a session outlasts its expiry, so that a process can still destroy its beans. */
const GRACE = 86_400_000;
/** For how long a waiter keeps its place without asking again. */
const PLACE = 250;

const PRELUDE = `
local prefix, id, token = KEYS[1], ARGV[1], ARGV[2]
local expiry = prefix .. 'expiry'
local function data(of) return prefix .. 'session:' .. of end
local function lock(of) return prefix .. 'lock:' .. of end
local time = redis.call('TIME')
local now = time[1] * 1000 + math.floor(time[2] / 1000)
local function owned() return redis.call('GET', lock(id)) == token end
local function touch(of, idle)
  if redis.call('PEXPIRE', data(of), idle + ${GRACE}) == 1 then redis.call('ZADD', expiry, now + idle, of) end
end
local function remove(of)
  redis.call('DEL', data(of), lock(of))
  redis.call('ZREM', expiry, of)
end
`;

/** Takes the lease, and the prefix as Sinter passed it. The first who has to wait is next, so that a busy process cannot starve another. */
export const LOCK = `${PRELUDE}
local next = prefix .. 'next:' .. id
local myTurn = (redis.call('GET', next) or token) == token
if not myTurn or redis.call('EXISTS', lock(id)) == 1 then
  if myTurn then redis.call('SET', next, token, 'PX', ${PLACE}) end
  return {'busy'}
end
redis.call('DEL', next)
-- A session that was stored without the client's key prefix moves under it.
local bare = ARGV[4]
if bare ~= prefix and redis.call('EXISTS', data(id)) == 0 and redis.pcall('EXISTS', bare .. 'session:' .. id) == 1 then
  if redis.call('EXISTS', bare .. 'lock:' .. id) == 1 then return {'busy'} end
  redis.call('RENAME', bare .. 'session:' .. id, data(id))
  redis.call('ZREM', bare .. 'expiry', id)
end
local text, deadline = redis.call('GET', data(id)), redis.call('ZSCORE', expiry, id)
local left = redis.call('PTTL', data(id))
-- If the index has been evicted, the key's own time tells the deadline.
if not deadline and left >= 0 then
  deadline = now + left - ${GRACE}
  redis.call('ZADD', expiry, deadline, id)
end
if not text or (deadline and tonumber(deadline) <= now) then return {'missing'} end
redis.call('SET', lock(id), token, 'PX', ARGV[3])
return {'locked', text}`;

/** Takes the lease and the idle timeout. */
export const RENEW = `${PRELUDE}
if not owned() then return 0 end
touch(id, ARGV[4])
return redis.call('PEXPIRE', lock(id), ARGV[3])`;

/** Takes the lease, the idle timeout, the id to save under and the text. A new session has an empty id. */
export const SAVE = `${PRELUDE}
local target = ARGV[5]
if id ~= '' and not owned() then return 0 end
redis.call('SET', data(target), ARGV[6])
redis.call('SET', lock(target), token, 'PX', ARGV[3])
touch(target, ARGV[4])
if id ~= '' and id ~= target then remove(id) end
return 1`;

export const DELETE = `${PRELUDE}
if not owned() then return 0 end
remove(id)
return 1`;

/** Takes the idle timeout, or nothing to leave the expiry as it is. */
export const RELEASE = `${PRELUDE}
if not owned() then return 0 end
redis.call('DEL', lock(id))
if ARGV[3] then touch(id, ARGV[3]) end
return 1`;

/** Returns pairs of id and text. */
export const CLAIM_EXPIRED = `${PRELUDE}
local claimed = {}
for _, each in ipairs(redis.call('ZRANGEBYSCORE', expiry, '-inf', now, 'LIMIT', 0, 50)) do
  if redis.call('EXISTS', lock(each)) == 0 then
    local text = redis.call('GET', data(each))
    if text then table.insert(claimed, {each, text}) end
    remove(each)
  end
end
return claimed`;
