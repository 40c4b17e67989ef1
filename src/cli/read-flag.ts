import { repeatableFlag } from './repeatable-flag.js';

export const readFlag = repeatableFlag(
  'PHP: also read this code, such as a host application or the include path. It is never edited.',
  'DIR',
);
