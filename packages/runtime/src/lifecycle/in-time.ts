/** Whether the work settles in time. Its failure is passed on if it does, and dropped if it comes later. */
export async function inTime(work: PromiseLike<unknown> | undefined, milliseconds: number): Promise<boolean> {
  if (!work) return true;
  let timer: NodeJS.Timeout | undefined;
  const late = new Promise<boolean>(
    (resolve) => (timer = setTimeout(resolve, Math.max(0, milliseconds), false)),
  );
  try {
    return await Promise.race([Promise.resolve(work).then(() => true), late]);
  } finally {
    clearTimeout(timer);
  }
}
