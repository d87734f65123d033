import { check } from '../check.js';
import { answer } from '../subprocess.js';

void answer(({ root }: { root: string }) => check(root));
