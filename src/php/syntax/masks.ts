import { isKeyword } from '../names.js';

/** Finds a form in code, and gives what the grammar reads in its place, at the same length. */
export type Mask = readonly [RegExp, (found: string) => string];

export const blank = (text: string): string => text.replace(/[^\r\n]+/g, (line) => ' '.repeat(line.length));
export const asPlainName = (word: string): string => `${word.slice(0, -1)}_`;
const asOneName = (text: string): string => '_'.repeat(text.length);
const asNoKeyword = (word: string): string => (isKeyword(word) ? asPlainName(word) : word);

/** In the rules of a trait, a method's name or its alias. */
const TRAIT_METHOD = /\b\w+\b(?:(?=\s+as\b)(?<=[{;:]\s*\w+)|(?=\s*;)(?<!\bas\s+(?:public|protected|private)))/gi;
const MODIFIER = String.raw`(?:(?:public|protected|private)\b(?:\(set\))?|readonly\b)`;
const PROMOTION = new RegExp(
  String.raw`\b(?=[pr])(?<=[(,\]]\s*)${MODIFIER}(?:[ \t\r\n]+${MODIFIER}){0,2}(?=[^;{}$]{0,200}\$\w+\s*[,)={])`,
  'gi',
);

/**
 * A look-behind follows its word: in front, it would be tried at every offset.
 * A repeated group has a limit, because each round takes room on the stack.
 */
export const MASKS: readonly Mask[] = [
  // `$text{0}`
  [/\{(?<=(?:(?:\$\w+|\]|->\w+)[ \t\v]*|\})\{)(?!\s*\}|[^{};]*=>)[^{};]*\}/g, (found) => `[${found.slice(1, -1)}]`],
  // Words that became keywords, used as names.
  [
    /\b(?:match|fn|enum|readonly|namespace|goto|trait|insteadof|callable|finally|yield)\b(?!\\|\s+class\b)(?<=(?<![$\w:])(?:function|class|interface|new|extends|implements|instanceof)[\s&]+\w+)/gi,
    asPlainName,
  ],
  [
    /\b(?:object|mixed|iterable|void|never|string|int|float|bool|null|true|false)\b(?<=\b(?:class|interface|new|extends|implements|instanceof)\s+\w+)/gi,
    asPlainName,
  ],
  [/(?<![$\w])(?:object|null|true|false|readonly|namespace|goto|trait|finally|yield)(?=\s*::)/gi, asPlainName],
  [/(?<![$\w])(?:(?:match|fn)\b(?!\s*(?:&\s*)?\()|enum(?=\s*(?:::|&?\$)))/gi, asPlainName],
  [
    /(?<![$\w])(?:match|fn)(?=\s*\([^()]*(?:\([^()]*(?:\([^()]*\)[^()]*){0,99}\)[^()]*){0,99}\)\s*[^\s{=:])/gi,
    asPlainName,
  ],
  // The grammar reads a class named `E1` as a number.
  [/(?<![$\w.])e\d+(?=\s*::)/gi, asOneName],
  // Calls, which `readonly (A&B)|C` is not. PHP 8.5 clones with properties.
  [/(?<![$\w])(?:enum|goto|trait|clone|readonly(?!\s*\([\w\s\\]+&[\w\s\\&]+\)\s*\|))(?=\s*\()/gi, asPlainName],
  // Constants named `SELF` and `PARENT`, as operands.
  [/\b(?:self|parent)\b(?<=(?:[.=(,[]|=>|\b(?:echo|print|return))\s*\w+)(?=\s*[;.,)\]=!?])/gi, asPlainName],
  // Keywords that name a constant, an argument or a trait's method.
  [/\bconst\s+\w+(?=\s*=)/gi, asPlainName],
  [/(?<![$\w])\w+\b(?:(?=\s*=(?![=>]))|(?=\s*:(?!:))(?<=[(,]\s*\w+))/g, asNoKeyword],
  [/\{(?<=\buse\b[\w\s\\,]*\w\s*\{)[^{}]*\}/gi, (rules) => rules.replace(TRAIT_METHOD, asNoKeyword)],
  // The grammar takes one plain name after `insteadof`, so a list becomes one node.
  [/[\w\\](?<=(?<![$\w])insteadof\s+.)[\w\\]*(?:\s*,\s*[\w\\]+){0,999}/gi, asOneName],
  // `use \A\{B}`, where the backslash stays a part of the prefix, and `use A\{B,}`.
  [/\\(?<=\buse\s+(?:(?:function|const)\s+)?\\)(?=[\w\\]*\w\s*\\\s*\{)/gi, asOneName],
  [/,(?=\s*\})(?<=\\\s*\{[\w\s\\,]*\w\s*,)/g, blank],
  // The grammar takes one directive, of three in lower case.
  [
    /\w(?<=\bdeclare\s*\(\s*\w)\w{4,}\s*=(?:\s*[\w.]+\s*,\s*\w+\s*=){0,99}/gi,
    (directives) => `${'ticks'.padEnd(directives.length - 1)}=`,
  ],
  [/,(?<=\bdefault\s*,)(?=\s*=>)/gi, blank],
  [/\b(?:string|int)\b(?<=\benum\s+\w+\s*:\s*\w+)/gi, (type) => type.toLowerCase()],
  // The grammar wants exactly one space in `yield from`.
  [/\bfrom\b(?<=(?<![$\w])yield\s+from)(?<!yield from)/gi, blank],
  [/<\?=[^]*?(?:\?>|$)/g, asOneExpression],
  // PHP 8.4: `exit` takes arguments as a function does.
  [/(?<![$\w])exit(?=\s*\((?:\s*\w+\s*:(?!:)|\s*\.\.\.|[^()]*,\s*\)))/gi, asPlainName],
  // PHP 8.5: the void cast, final promoted properties.
  [/void(?<=\(\s*void)(?=\s*\))/gi, () => 'bool'],
  [/final\b(?<=[(,]\s*(?:(?:public|protected|private|readonly)\s+){0,2}final)/gi, blank],
  // Promoted properties with no visibility, with two, or with `readonly` in front.
  [PROMOTION, asOneVisibility],
  // PHP 5: `global $$a->b, $$a[0]`, and octal numbers with a digit too high.
  [/(?<![$\w])global\s*\$[^;?]*/gi, (list) => list.replace(/(?<=\$)\$\w+(?:->\w+){0,99}(?:\[[^[\]]+\])?/g, asVariable)],
  [/(?<![\w.$])0(?=\d*[89])/g, () => '1'],
];

/** PHP 8 reads `new\A` as one name, and PHP 7 as a keyword and a name. */
export const KEYWORDS_IN_NAMES: Mask = [/(?<![$\w])(?!namespace\\)\w+(?=\\)|(?<=\\)\w+/gi, asNoKeyword];

/** The grammar takes one expression after `<?=`, where PHP takes a list. */
function asOneExpression(echo: string): string {
  let [depth, isOver] = [0, false];
  return echo.replace(/[()[\]{},;]/g, (mark) => {
    depth += Number('([{'.includes(mark)) - Number(')]}'.includes(mark));
    isOver ||= depth < 0 || (depth === 0 && mark === ';');
    return mark === ',' && depth === 0 && !isOver ? '|' : mark;
  });
}

/** Properties join the variable's name. A key may hold a class name, so it stays an expression: `${ key}`. */
function asVariable(found: string): string {
  const key = found.indexOf('[') + 1;
  return key === 0 ? found.replaceAll('->', '__') : `${'{'.padEnd(key)}${found.slice(key, -1)}}`;
}

/** The grammar takes one visibility, which may have a word in brackets, and then `readonly`. */
function asOneVisibility(modifiers: string): string {
  if (/^p\S+(?:\s+readonly)?$/i.test(modifiers)) return modifiers;
  return /\s/.test(modifiers) ? `${'public('.padEnd(modifiers.length - 1, '_')})` : 'private ';
}
