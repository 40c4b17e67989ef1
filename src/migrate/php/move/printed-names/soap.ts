import type { Advice } from '../../../../frameworks/advice.js';
import { MENTION } from '../../../../php/facts/mentions.js';
import { giversOf } from '../../../../php/facts/name-givers.js';
import { fileOf, placeOf } from '../../../../php/facts/php-file.js';
import { foldCase } from '../../../../php/names.js';
import { matchesPattern, UNKNOWN_PART } from '../../../../php/patterns.js';
import type { Source } from '../../../../php/program/flow/sources.js';
import { trailOf } from '../../../../php/program/flow/trail.js';
import { argumentsOf } from '../../../../php/syntax/calls.js';
import type { Node } from '../../../../php/syntax/tree.js';
import { findingAt } from '../../migration.js';
import type { Scene } from './scene.js';

const SOAP_CLASSES = giversOf('soap').map((callee) => callee.replace('new ', ''));

/** The SOAP extension finds the XML type of an object by comparing its class with the texts in `classmap`. */
export function adviseOnSoap(scene: Scene): Advice[] {
  const { files } = scene.codebase;
  const key = MENTION.string('classmap');
  const keys = files.mentioning(key).flatMap((file) => file.mentionsOf(key));
  // Other packages wrap the extension, and take the same map.
  const setters = scene.mentionsOf(MENTION.call('setClassmap')).flatMap((call) => argumentsOf(call).slice(0, 1));
  const maps = [...keys.flatMap(valueUnder), ...setters];
  if (maps.length === 0 || !usesSoap(scene)) return [];
  return maps.flatMap((map) => {
    const file = fileOf(map);
    const sources = scene.sourcesOf(map, 5);
    const reason = `${placeOf(file, map.start)} gives its name to SOAP, which compares it with the class of each object that it sends. Write the new name there, and overrule this hold in the same commit.`;
    const holds = sources.flatMap((source) =>
      classesNamedBy(source, scene).map((subject): Advice => ({
        subject,
        kind: 'hold',
        hold: { code: 'soap-classmap', reason, way: trailOf(source) },
      })),
    );
    const isUntraced = sources.some(({ kind, text }) => kind === 'text' && text === UNKNOWN_PART);
    if (holds.length > 0 || !isUntraced || !files.isOwn(file.path) || !/soap/i.test(file.source)) return holds;
    const message = 'This class map cannot be traced. If SOAP gets it, give it the new name of each migrated class.';
    const finding = findingAt('name-changes', file, map.start, message);
    return scene.subjects.map((subject): Advice => ({ subject, kind: 'note', finding }));
  });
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

function classesNamedBy(source: Source, scene: Scene): ReturnType<Scene['classesOf']> {
  if (source.kind === 'name') return scene.classesOf(source);
  const pattern = foldCase(source.text).replace(/^\\/, '');
  if (source.kind !== 'text' || !pattern.includes('_')) return [];
  return scene.subjects.filter(({ from }) => matchesPattern(foldCase(from), pattern));
}
