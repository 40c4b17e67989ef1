const LEVEL = /(?:Catchable f|Recoverable f|F)atal error|Parse error|Warning|Notice|Deprecated|Strict Standards/.source;
const TAGS = /(?:<\/?[bi]>)?/.source;
/** As PHP prints it, in text or in HTML. Only an uncaught exception runs over several lines. */
const ERROR = new RegExp(
  `(?:<br />)?\\r?\\n?(?:PHP )?${TAGS}(${LEVEL})${TAGS}: +(Uncaught [^]{1,20000}?thrown|.{1,2000}?) in ${TAGS}` +
    `(?:(?! in )[^\\n<]){1,500}${TAGS} on line ${TAGS}\\d+${TAGS}(?:<br />)?\\r?\\n?`,
  'g',
);
const FILE = /(?<![\w./\\-])[\w./\\-]+\.(?:php\d?|phtml|inc)\b/.source;
const PLACE = new RegExp(`${FILE}${TAGS}(?:\\(\\d+\\)|:\\d+| on line ${TAGS}\\d+)`, 'g');
const STACK_FRAME = /#\d+ (?:\S.{0,500}?\(\d+\)|\[internal function\]): .*\n|#\d+ (?=\{main\})/g;

/** Parts what PHP's errors say from the rest of a text. Neither keeps paths with line numbers: a migration moves them. */
export function splitErrors(text: string): { errors: string[]; rest: string } {
  const errors: string[] = [];
  const take = (_: string, level: string, message: string): string => {
    const [firstLine = ''] = message.split(/\r?\n/, 1);
    errors.push(`${level}: ${firstLine.replace(PLACE, '…').replace(/ in …$/, '')}`);
    return '';
  };
  const rest = text.includes(' on line ') ? text.replace(ERROR, take) : text;
  return { errors, rest: rest.replace(STACK_FRAME, '').replace(PLACE, '…') };
}

/** Those of the later errors that are of a new kind. One that only names a class by its new name is not. */
export function newErrors(
  before: readonly string[],
  after: readonly string[],
  spell: (text: string) => string,
): string[] {
  const kindOf = (error: string): string => spell(error.replace(new RegExp(FILE, 'g'), '')).replace(/\d+/g, '0');
  const known = new Set(before.map(kindOf));
  return [...new Set(after)].filter((error) => !known.has(kindOf(error)));
}
