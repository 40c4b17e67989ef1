import { insertAt, replace } from '../../changes/text-edits.js';
import { memoize } from '../../collections.js';
import { HELPER_CLASS } from '../../php/facts/helper.js';
import { MENTION } from '../../php/facts/mentions.js';
import { fileOf } from '../../php/facts/php-file.js';
import { foldCase, quotePhp } from '../../php/names.js';
import { matchesPattern } from '../../php/patterns.js';
import { classAround } from '../../php/program/classes.js';
import type { Source } from '../../php/program/flow/sources.js';
import type { Program } from '../../php/program/program.js';
import { argumentsOf, callTaking, METHOD_CALL_TYPES } from '../../php/syntax/calls.js';
import { declaredNameOf, ownerOf } from '../../php/syntax/namespaces.js';
import { wordOf } from '../../php/syntax/nodes.js';
import { exactTextOf } from '../../php/syntax/strings.js';
import type { Node } from '../../php/syntax/tree.js';
import type { Advice, Review, Subject } from '../advice.js';
import { descendsFrom, holdFor, lineOf, oldNameOf, type Reader } from '../lineage.js';

const FIRST_WITH_CLASS_CONSTANT = 505;
const WORD_TYPES = ['name', 'string_content'];
const CONFIG_FILE = /\.(ini|xml|ya?ml|json)(\.\w+)?$/i;

/** For methods with a common name, the words that code uses where it has an object of the framework at hand. */
const SIGNS: [method: RegExp, word: RegExp][] = [
  [/Plugin$/, /front|controller_?plugin/i],
  [/(Validator|Filter|Decorator)s?$/, /form(?!at)|element|group|upload|transfer|adapter/i],
];

/** Applications have both classes with this prefix, such as view helpers, and folders of this name. */
export function isInFramework(node: Node): boolean {
  return /(^|\/)ZendX?\//.test(fileOf(node).path) && /^ZendX?[_\\]/.test(declaredNameOf(ownerOf(node)) ?? '');
}

export function mentionsOutside({ files }: Program, key: string): Node[] {
  const mentions = files.mentioning(key).flatMap((file) => file.mentionsOf(key));
  return mentions.filter((node) => !isInFramework(node));
}

/** The calls from outside the framework that may reach one of its methods with these names. */
export function callsOf(program: Program, ...methods: string[]): Node[] {
  return methods.flatMap((method) => {
    const sign = SIGNS.find(([pattern]) => pattern.test(method))?.[1];
    const showsSign = (call: Node): boolean =>
      !sign || fileOf(call).root.descendants(WORD_TYPES, '', (text) => sign.test(text)).length > 0;
    return mentionsOutside(program, MENTION.call(method)).filter((call) => {
      if (!call.is([...METHOD_CALL_TYPES, 'scoped_call_expression'])) return false;
      const { definitions, isGuess } = program.flow.members.targetsOf(call);
      if (isGuess) return !mayCallOther(program, call) || showsSign(call);
      return definitions.length === 0 || definitions.some(isInFramework);
    });
  });
}

/** Whether a method of that name outside the framework may be meant. */
function mayCallOther({ flow }: Program, call: Node): boolean {
  return flow.members.targetsOf(call).definitions.some((method) => !isInFramework(method));
}

export function argumentsTo(program: Program, index: number, ...methods: string[]): Node[] {
  return callsOf(program, ...methods).flatMap((call) => argumentsOf(call)[index] ?? []);
}

/** The strings and class names that an expression may give. Callers that the program does not show are left out. */
export function namesGivenBy({ flow }: Program, node: Node): Source[] {
  return [...flow.sourcesOf(node)].filter(({ kind }) => kind === 'text' || kind === 'name');
}

/** The first of the project's configuration files that has all these words, in any letter case. */
export function configWith(program: Program, ...words: string[]): string | undefined {
  return configsOf(program).find(({ text }) => words.every((word) => text.includes(foldCase(word))))?.path;
}

const configsOf = memoize(({ files, disk }: Program) =>
  files
    .listing()
    .own.filter((path) => CONFIG_FILE.test(path))
    .map((path) => ({ path, text: disk.sourceOf(path).toLowerCase() })),
);

/**
 * For expressions that the framework compares with `get_class()` of an object. Where one spells out a name, it gets
 * the name that the framework will see. A class whose name gets there in any other way is held.
 */
export function* keepComparisons(
  review: Review,
  reader: Reader,
  subjects: Subject[],
  places: Node[],
): Generator<Advice> {
  const { program, php } = review;
  for (const node of subjects.length === 0 ? [] : places) {
    const file = fileOf(node);
    const call = callTaking(node)?.call;
    const isOurs = program.files.isOwn(file.path) && !(call && mayCallOther(program, call));
    const spelled = isOurs ? nameSpelledBy(node) : undefined;
    const respell = (subject: Subject, text: string, ...classes: string[]): Advice => {
      return { subject, kind: 'pin', what: 'class name', change: { file, edit: { ...replace(node, text), classes } } };
    };
    if (reader.getsOldNames) {
      // An earlier run, which left the framework alone, has put the new name there.
      const moved = spelled?.includes('\\') ? program.classes.find(spelled) : undefined;
      const oldName = moved && oldNameOf(program, moved);
      if (oldName && oldName !== spelled) yield* subjects.map((subject) => respell(subject, quotePhp(oldName)));
    } else if (spelled !== undefined) {
      for (const subject of subjects.filter(({ from }) => from === spelled))
        yield php >= FIRST_WITH_CLASS_CONSTANT
          ? respell(subject, `\\${subject.to}::class`, subject.to)
          : respell(subject, quotePhp(subject.to));
    } else {
      const names = namesGivenBy(program, node);
      const reason = `${lineOf(node)} may give its old name, which ${reader.place} compares with the name of an object's class. Write the name there as a plain string, in a call on an object whose type is declared.`;
      for (const subject of subjects)
        if (names.some((name) => mayName(program, name, subject))) yield holdFor(subject, reason);
    }
  }
}

function nameSpelledBy(node: Node): string | undefined {
  const isOwnName = wordOf(node) === '__class__' || foldCase(node.text) === 'self::class';
  const owner = isOwnName ? classAround(fileOf(node), node) : undefined;
  return owner?.kind === 'class' ? owner.name : exactTextOf(node);
}

export function mayName(program: Program, { kind, type, isExact, text }: Source, subject: Subject): boolean {
  if (kind === 'text') return matchesPattern(subject.from, text);
  if (type === undefined || text !== '') return true;
  return foldCase(type) === foldCase(subject.from) || (!isExact && descendsFrom(program, subject, type));
}

/** Puts a method of the helper around an expression in which the framework gives out names, or holds where it cannot. */
export function* keepResult(program: Program, subjects: Subject[], node: Node, method: string): Generator<Advice> {
  const file = fileOf(node);
  const isEditable = program.files.isOwn(file.path) && !node.closest(['encapsed_string', 'heredoc']);
  const edits = [insertAt(node.start, `\\${HELPER_CLASS}::${method}(`), insertAt(node.end, ')')];
  const reason = `${lineOf(node)} gets its name from Zend Framework, where the helper cannot be called. Put the value in a variable first, in a file that may be edited.`;
  for (const subject of subjects) {
    if (!isEditable) yield holdFor(subject, reason);
    else for (const edit of edits) yield { subject, kind: 'pin', what: 'class name', change: { file, edit } };
  }
}
