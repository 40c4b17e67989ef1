import { replace } from '../../../../changes/text-edits.js';
import type { Advice, Subject } from '../../../../frameworks/advice.js';
import { ownMentions } from '../../../../frameworks/usage.js';
import { MENTION } from '../../../../php/facts/mentions.js';
import { giversOf } from '../../../../php/facts/name-givers.js';
import { fileOf, placeOf } from '../../../../php/facts/php-file.js';
import { foldCase, quotePhp } from '../../../../php/names.js';
import { matchesPattern } from '../../../../php/patterns.js';
import type { Sink } from '../../../../php/program/flow/sinks.js';
import type { Source } from '../../../../php/program/flow/sources.js';
import { trailOf } from '../../../../php/program/flow/trail.js';
import { isUnknown } from '../../../../php/program/flow/value.js';
import { argumentsOf, calleeOf, callTaking } from '../../../../php/syntax/calls.js';
import { classNamedBy, ownerOf } from '../../../../php/syntax/namespaces.js';
import { classConstantOf, stringValueOf } from '../../../../php/syntax/strings.js';
import type { Node } from '../../../../php/syntax/tree.js';
import { findingAt } from '../../migration.js';
import type { Scene } from './scene.js';

const MAX_STEPS = 5;
const SOAP_CLASSES = giversOf('soap').map((callee) => callee.replace('new ', ''));

/** The SOAP extension finds the XML type of an object by comparing its class with the texts in `classmap`. */
export function adviseOnSoap(scene: Scene): Advice[] {
  const { files } = scene.codebase;
  const key = MENTION.string('classmap');
  const keys = files.mentioning(key).flatMap((file) => file.mentionsOf(key));
  // Other packages wrap the extension, and take the same map.
  const setters = ownMentions(scene.program, MENTION.call('setClassmap')).flatMap((call) =>
    argumentsOf(call).slice(0, 1),
  );
  const maps = [...keys.flatMap(valueUnder), ...setters];
  if (maps.length === 0 || !usesSoap(scene)) return [];
  return maps.flatMap((map) => {
    const file = fileOf(map);
    const sources = [...scene.sourcesOf(map, MAX_STEPS)];
    const advice = sources.flatMap((source) =>
      classesNamedBy(source, scene).map((subject) => adviceOn(subject, source, map, scene)),
    );
    const isOnlyUntraced =
      sources.some(isUnknown) && sources.every((source) => isUnknown(source) || source.kind === 'outside');
    if (!isOnlyUntraced || !files.isOwn(file.path) || !/soap/i.test(file.source)) return advice;
    const message = 'This class map cannot be traced. If SOAP gets it, give it the new name of each migrated class.';
    const finding = findingAt('name-changes', file, map.start, message);
    return scene.subjects.map((subject): Advice => ({ subject, kind: 'note', finding }));
  });
}

function adviceOn(subject: Subject, source: Source, map: Node, scene: Scene): Advice {
  const file = fileOf(source.node);
  if (scene.codebase.files.isOwn(file.path) && isOnlyForSoap(source, scene)) {
    const edit = replace(source.node, quotePhp(subject.to));
    return { subject, kind: 'pin', what: 'SOAP class map', change: { file, edit } };
  }
  const reason = `${placeOf(fileOf(map), map.start)} gives its name to SOAP, which compares it with the class of each object that it sends. Write its new name in the map, and run again.`;
  return { subject, kind: 'hold', hold: { code: 'soap-classmap', reason, way: trailOf(source) } };
}

/** Whether a name is spelled out as an item of an array that goes nowhere but to the extension. */
function isOnlyForSoap({ node, isBuilt }: Source, { codebase: { flow } }: Scene): boolean {
  const isSpelledOut = !isBuilt && (stringValueOf(node) ?? classConstantOf(node)) !== undefined;
  const isItem = node.parent?.type === 'array_element_initializer' && node.parent.children.at(-1) === node;
  const isHarmless = ({ kind, node: end }: Sink): boolean => {
    const call = callTaking(end)?.call;
    return kind === 'class' || kind === 'storage' || (call !== undefined && isForExtension(call));
  };
  const isForExtension = (call: Node): boolean => {
    const [scope] = call.children;
    const declaration = calleeOf(call) === '::__construct' ? ownerOf(call) : call.childOf('anonymous_class');
    const name = declaration ? declaration.childOf('base_clause')?.children[0] : scope;
    return SOAP_CLASSES.includes(foldCase(classNamedBy(name) ?? ''));
  };
  return isSpelledOut && isItem && [...flow.sinksOf(node)].every(isHarmless);
}

/** Packages that are not read count by their names. */
function usesSoap({ codebase: { own, foreign } }: Scene): boolean {
  const isSoap = ({ name }: { name: string }): boolean => SOAP_CLASSES.includes(foldCase(name)) || /soap/i.test(name);
  return [...own, ...foreign].some(({ facts }) => facts.references.some(isSoap));
}

/** What is filed under a key: in an array literal, or by an assignment at any depth. */
function valueUnder(key: Node): Node[] {
  const { parent } = key;
  if (parent?.type === 'array_element_initializer') return parent.children[0] === key ? parent.children.slice(1) : [];
  let target = key;
  while (target.parent?.type === 'subscript_expression') target = target.parent;
  const isAssigned = target !== key && target.role === 'left' && target.parent?.type.endsWith('assignment_expression');
  return isAssigned ? (target.parent?.children.slice(1) ?? []) : [];
}

function classesNamedBy(source: Source, scene: Scene): Subject[] {
  // A held class has its new name as an alias.
  if (source.kind === 'name') return source.type?.includes('\\') ? [] : scene.classesOf(source);
  const pattern = foldCase(source.text).replace(/^\\/, '');
  if (source.kind !== 'text' || !pattern.includes('_')) return [];
  return scene.subjects.filter(({ from }) => matchesPattern(foldCase(from), pattern));
}
