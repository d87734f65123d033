const TYPE_KEY = /^(?:[^#<>\n]+#)?[\p{ID_Start}_$][\p{ID_Continue}$.]*(?:\s*<.+>)?(?:\[\])*$/u;
const MAX_LENGTH = 1000;

/** Whether a string could name a type: `Clock`, `Repository<User>`, `string[]`, `src/time/clock.ts#Clock`. */
export function isTypeKey(text: string): boolean {
  return text.length <= MAX_LENGTH && TYPE_KEY.test(text);
}
