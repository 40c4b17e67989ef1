/** The keywords of PHP 5.2 to 8.5, in lower case. */
const KEYWORDS = new Set(
  `__halt_compiler abstract and array as break callable case catch class clone const continue declare default die do
  echo else elseif empty enddeclare endfor endforeach endif endswitch endwhile eval exit extends final finally fn for
  foreach function global goto if implements include include_once instanceof insteadof interface isset list match
  namespace new or print private protected public readonly require require_once return static switch throw trait try
  unset use var while xor yield __class__ __dir__ __file__ __function__ __line__ __method__ __namespace__ __property__
  __trait__`.split(/\s+/),
);

/** Legal in a namespace on every version, but not as a class name. The last few are reserved for future use. */
const TYPE_NAMES = new Set(
  'bool false float int iterable mixed never null object parent self string true void enum numeric resource'.split(' '),
);

export function isIdentifier(word: string): boolean {
  return /^[A-Za-z_\x80-\uffff][\w\x80-\uffff]*$/.test(word);
}

/** Keywords are legal as namespace segments only from PHP 8.0. */
export function isKeyword(word: string): boolean {
  return KEYWORDS.has(foldCase(word));
}

export function isLegalClassName(word: string): boolean {
  return isIdentifier(word) && !isKeyword(word) && !TYPE_NAMES.has(foldCase(word));
}

/** The form in which PHP compares names: it folds ASCII letters only. */
export function foldCase(name: string): string {
  const lower = name.toLowerCase();
  return lower === name || !/[^ -~]/.test(name) ? lower : name.replace(/[A-Z]/g, (letter) => letter.toLowerCase());
}

export function shortNameOf(name: string): string {
  return name.slice(name.lastIndexOf('\\') + 1);
}

/** Empty for a global name. */
export function namespaceOf(name: string): string {
  return name.slice(0, Math.max(0, name.lastIndexOf('\\')));
}

export function qualify(namespace: string, name: string): string {
  return namespace === '' ? name : `${namespace}\\${name}`;
}

/** A single-quoted PHP string that holds exactly this text. */
export function quotePhp(text: string): string {
  return `'${text.replace(/'|\\(?=['\\]|$)/g, '\\$&')}'`;
}

/** By the name alone, which also tells for a class that no file declares. */
export function isErrorName(name: string): boolean {
  return /(Exception|Error|Throwable|SoapFault)$/i.test(name);
}
