import { check } from '../check.js';
import { answer } from '../subprocess.js';

await answer(({ root }: { root: string }) => check(root));
