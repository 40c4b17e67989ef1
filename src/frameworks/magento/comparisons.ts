import { memoize } from '../../collections.js';
import { MENTION } from '../../php/facts/mentions.js';
import { foldCase } from '../../php/names.js';
import { matchesPattern, UNKNOWN_PART } from '../../php/patterns.js';
import type { Program } from '../../php/program/program.js';
import { argumentsOf, calleeOf } from '../../php/syntax/calls.js';
import { declaredNameOf, ownerOf } from '../../php/syntax/namespaces.js';
import type { Node } from '../../php/syntax/tree.js';
import type { Advice, Review } from '../advice.js';
import { descendsFrom, holdFor, lineOf, oldNameOf, readerOf, subjectsUnder } from '../lineage.js';

const BLOCK = 'Mage_Core_Block_Abstract';
const COLLECTION = 'Mage_Eav_Model_Entity_Collection_Abstract';
const IN_CORE = /(^|\/)(core\/Mage|lib\/(Mage|Varien)|Zend)\//;
/** What the core's own EAV collections hold. */
const CORE_ITEMS = [
  'Mage_Catalog_Model_Category',
  'Mage_Catalog_Model_Product',
  'Mage_Catalog_Model_Product_Compare_Item',
  'Mage_Customer_Model_Address',
  'Mage_Customer_Model_Customer',
];

/** An EAV collection refuses an item whose class is not exactly the one that the configuration names. */
export function* reviewEntities(review: Review): Generator<Advice> {
  const { program } = review;
  const models = subjectsUnder(review, 'Varien_Object', 'Mage_Core_Model_Abstract', ...CORE_ITEMS).filter(
    (each) => !each.declaration.isAbstract && !descendsFrom(program, each, BLOCK),
  );
  const reader = models.length > 0 ? readerOf(program, COLLECTION, 'addItem') : undefined;
  if (!reader || reader.getsOldNames) return;
  const refusal = `${reader.place} refuses an item unless its class has the very name`;
  const items = ownItemsOf(program);
  for (const subject of models) {
    const [own, ...above] = program.classes.lineageOf(subject).members.map((member) => oldNameOf(program, member));
    const itemNamed = (name: string = ''): Item | undefined =>
      items.find(({ pattern }) => matchesPattern(foldCase(name), pattern));
    const config = configNaming(program, /(config|local|modules\/\w+)\.xml$/, subject.from);
    if (config && (descendsFrom(program, subject, ...CORE_ITEMS) || above.some(itemNamed)))
      yield holdFor(
        subject,
        `${refusal} that a <rewrite> in ${config} gives. Write the new name there, and run again.`,
      );
    const place = CORE_ITEMS.includes(subject.from) ? 'the core' : itemNamed(own)?.place;
    if (place)
      yield holdFor(
        subject,
        `${refusal} that ${place} gives. Give it a <rewrite> with the new name, and overrule this hold.`,
      );
  }
}

interface Item {
  /** Of a class name, in lower case. */
  pattern: string;
  place: string;
}

/** The classes that EAV collections outside the core are set up for. */
function ownItemsOf(program: Program): Item[] {
  const { classes, files } = program;
  const callsOf = (method: string): Node[] => {
    const key = MENTION.call(method);
    const paths = new Set([...files.mentioning(key).map(({ path }) => path), ...files.foreignPathsNaming(method)]);
    return [...paths].flatMap((path) => (IN_CORE.test(path) ? [] : (files.at(path)?.mentionsOf(key) ?? [])));
  };
  const isInCollection = (call: Node): boolean => {
    const owner = classes.find(declaredNameOf(ownerOf(call)) ?? '');
    return owner !== undefined && descendsFrom(program, owner, COLLECTION);
  };
  const isOnOther = (call: Node): boolean => call.field('object')?.text !== '$this';
  const calls = [
    ...callsOf('_init').filter(isInCollection),
    ...callsOf('setItemObjectClass').filter((call) => isOnOther(call) || isInCollection(call)),
  ];
  return calls.flatMap((call) =>
    aliasesIn(program, call).map((alias) => ({ pattern: patternOf(program, alias), place: lineOf(call) })),
  );
}

function aliasesIn(program: Program, call: Node): string[] {
  const [argument] = argumentsOf(call);
  if (!argument) return [];
  if (calleeOf(argument) === '->getmodelclassname') return aliasesIn(program, argument);
  const sources = [...program.flow.sourcesOf(argument)].filter(({ kind }) => kind !== 'outside');
  return sources.map(({ kind, text }) => (kind === 'text' ? text : UNKNOWN_PART));
}

/** `shop/gift_card` means `…_Gift_Card` in the group `shop`, whose prefix is in some config.xml. */
function patternOf(program: Program, alias: string): string {
  const [group = '', name] = foldCase(alias).split('/');
  if (name === undefined) return group;
  const prefixes = configsOf(program).flatMap(({ text }) => prefixOf(group, text) ?? []);
  return `${prefixes.length === 1 ? foldCase(prefixes[0] ?? '') : UNKNOWN_PART}_${name}`;
}

/** The prefix of models is the one that has `Model` in it, as the same group may have blocks and helpers. */
function prefixOf(group: string, xml: string): string | undefined {
  if (!/^\w+$/.test(group)) return undefined;
  return new RegExp(`<${group}>\\s*<class>\\s*(\\w+_Model\\w*)\\s*</class>`, 'i').exec(xml)?.[1];
}

/** Index events wait in the database, with each indexer's data under the name of its class. */
export function* reviewIndexers(review: Review): Generator<Advice> {
  for (const subject of subjectsUnder(review, 'Mage_Index_Model_Indexer_Abstract')) {
    const { place, getsOldNames } = readerOf(review.program, 'Mage_Index_Model_Process', '_setEventNamespace');
    const reason = `${place} files the data of waiting index events under its name. Overrule this hold, and reindex when you deploy.`;
    if (!getsOldNames && !subject.declaration.isAbstract) yield holdFor(subject, reason);
  }
}

/** The persistent cart looks a block up in persistent.xml by the name of its class. */
export function* reviewPersistentBlocks(review: Review): Generator<Advice> {
  const { program } = review;
  const blocks = subjectsUnder(review, BLOCK);
  const reader =
    blocks.length > 0 ? readerOf(program, 'Mage_Persistent_Model_Observer', 'applyBlockPersistentData') : undefined;
  for (const subject of reader && !reader.getsOldNames ? blocks : []) {
    const config = configNaming(program, /persistent\.xml$/, subject.from);
    if (config)
      yield holdFor(
        subject,
        `${reader?.place} looks its name up in ${config}. Write the new name there, and run again.`,
      );
  }
}

function configNaming(program: Program, fileName: RegExp, className: string): string | undefined {
  const element = new RegExp(`>\\s*${className}\\s*<`);
  return configsOf(program).find(
    ({ path, text }) => fileName.test(path) && text.includes(className) && element.test(text),
  )?.path;
}

const configsOf = memoize(({ files, disk }: Program) => {
  const { own, foreign } = files.listing();
  const paths = [...own, ...foreign].filter((path) => /(^|\/)etc\/(modules\/)?(?!wsdl|wsi|system)\w+\.xml$/.test(path));
  return paths.map((path) => ({ path, text: disk.sourceOf(path) }));
});
