import { isBuiltinClass } from '../php/builtin-classes.js';
import { foldCase, namespaceOf, shortNameOf } from '../php/names.js';
import type { Declaration } from '../php/program/class-directory.js';
import type { Program } from '../php/program/program.js';
import { isJsonObject } from '../project/json-file.js';

const MOST_NAMED = 3;

/** How the classes of well-known extensions start, beyond those that count as built in. */
export const FROM_EXTENSION =
  /^(Mongo|AMQP|Swoole|Gearman|Solr|Sphinx|ZMQ|Ev[A-Z]|Event(Base|Buffer)|Ds\\|Couchbase|Grpc|RdKafka|OCI|[GI]magick|Phalcon|Yaf|Redis|OAuth|V8|SQLite)/;

/** Existing classes that a missing name may have meant, the likeliest first. */
export function similarClasses(program: Program, name: string): string[] {
  const renamed = [
    name.replace(/^Zend\\/, 'Laminas\\'),
    name.replace(/^Laminas\\/, 'Zend\\'),
    name.replaceAll('_', '\\'),
    name.replaceAll('\\', '_'),
  ].filter((other) => other !== name && program.hasClass(other));
  if (renamed.length > 0) return [...new Set(renamed)];

  const short = foldCase(shortNameOf(name));
  const namespace = foldCase(namespaceOf(name));
  const kinship = (other: string): number => commonStart(foldCase(other), foldCase(name));
  for (const index of [program.classes.own, program.classes.foreign]) {
    const siblings = index().hasClassesIn(namespace) ? index().all : [];
    const mistyped = siblings.filter(
      (other) =>
        Math.abs(other.name.length - name.length) < 2 &&
        foldCase(namespaceOf(other.name)) === namespace &&
        isTypo(short, foldCase(shortNameOf(other.name))),
    );
    const names = new Set([...index().withShortNameOf(name), ...mistyped].map((other) => other.name));
    if (names.size > 0) return [...names].sort((one, other) => kinship(other) - kinship(one)).slice(0, MOST_NAMED);
  }
  return name.includes('\\') && isBuiltinClass(short) ? [shortNameOf(name)] : [];
}

/** "Did you mean …?", with a space after it, or nothing. */
export function didYouMean(names: readonly string[]): string {
  return names.length === 0 ? '' : `Did you mean ${names.join(' or ')}? `;
}

/** Whether one letter is added, dropped or changed, or two are swapped. */
export function isTypo(one: string, other: string): boolean {
  if (one === other || Math.min(one.length, other.length) < 3) return false;
  const start = commonStart(one, other);
  const [left, right] = [one.slice(start), other.slice(start)];
  const swapped = left.charAt(1) + left.charAt(0) + left.slice(2);
  return left.slice(1) === right || left === right.slice(1) || left.slice(1) === right.slice(1) || swapped === right;
}

function commonStart(one: string, other: string): number {
  let length = 0;
  while (length < one.length && one[length] === other[length]) length++;
  return length;
}

/** Whether a name lies where the project keeps its own classes, or is one of them under a mistyped namespace. */
export function isOwnName(program: Program, name: string): boolean {
  const namespace = namespaceOf(name);
  const classes = program.classes.own();
  if (namespace === '') return false;
  const isNear = (other: Declaration): boolean => isSlip(foldCase(namespace), foldCase(namespaceOf(other.name)));
  return classes.hasClassesIn(namespace) || classes.withShortNameOf(name).some(isNear);
}

/** Whether two namespaces differ by a typo, or by one segment after the first. */
function isSlip(one: string, other: string): boolean {
  const lacksOne = (short: string, long: string): boolean =>
    long.split('\\').some((_, index, segments) => index > 0 && segments.toSpliced(index, 1).join('\\') === short);
  return isTypo(one, other) || lacksOne(one, other) || lacksOne(other, one);
}

/** Whether classes may be missing only because packages are. */
export function isIncomplete({ loading: { composer } }: Program): boolean {
  return composer !== undefined && composer.missingPackages().length > 0;
}

/** Whether Composer has installed all that it should. */
export function hasAllPackages(program: Program): boolean {
  return program.loading.composer?.generated() !== undefined && !isIncomplete(program);
}

/** Whether composer.json gives a reason for a class to be absent: it names an extension or a package that would have it. */
export function isOptionalClass(program: Program, name: string): boolean {
  const { composer } = program.loading;
  const keysOf = (...sections: string[]): string[] =>
    sections
      .map((key) => composer?.manifest.json[key])
      .filter(isJsonObject)
      .flatMap(Object.keys);
  const extensions = keysOf('require', 'require-dev', 'suggest').flatMap((key) => /^ext-(\w+)$/.exec(key)?.[1] ?? []);
  if (extensions.some((extension) => foldCase(name).startsWith(foldCase(extension)))) return true;
  const absent = keysOf('require-dev', 'suggest').filter(
    (key) => key.includes('/') && !composer?.owners.some(({ origin }) => origin === key),
  );
  return absent.some((key) => mayHold(key, name)) && !isInInstalledNamespace(program, name);
}

/** A package's namespace mostly starts with a part of its name: `Aws` for aws/aws-sdk-php, `Gelf` for graylog2/gelf-php. */
function mayHold(packageName: string, className: string): boolean {
  const [first = ''] = foldCase(className).split(/[\\_]/);
  return first.length > 2 && packageName.split('/').some((part) => part.replace(/[-_.]/g, '').startsWith(first));
}

/** Or just below one, as with a slip in its last part. */
function isInInstalledNamespace(program: Program, name: string): boolean {
  const namespace = namespaceOf(name);
  return [namespace, namespaceOf(namespace)].some((one) => one !== '' && program.classes.foreign().hasClassesIn(one));
}
