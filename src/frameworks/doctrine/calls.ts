import { insertAt, replace } from '../../changes/text-edits.js';
import { HELPER_CLASS, isHelperArgument } from '../../php/facts/helper.js';
import { MENTION } from '../../php/facts/mentions.js';
import { fileOf } from '../../php/facts/php-file.js';
import { writeAt } from '../../php/program/flow/places.js';
import type { Stop } from '../../php/program/flow/trail.js';
import type { Program } from '../../php/program/program.js';
import { argumentsOf, calleeOf, callTaking } from '../../php/syntax/calls.js';
import { nameOf } from '../../php/syntax/nodes.js';
import { classConstantOf } from '../../php/syntax/strings.js';
import type { Node } from '../../php/syntax/tree.js';
import { occurrencesOf } from '../../php/syntax/variables.js';
import type { Advice, FileEdit, NameAfter, Review } from '../advice.js';
import { lineOf } from '../lineage.js';
import { holdAll, isKindOf, ownCalls, ownMentions, receiversOf, subjectsAmong } from '../usage.js';
import { isRenamed, managedSubjects, type Mapped } from './mapping.js';

const { call, property, string } = MENTION;
/** Where Doctrine gives out real class names, by the helper's method that makes old ones of them. */
const GIVES_NAMES = {
  of: [
    ...['getName', 'getClassName', 'getEntityName', 'getAssociationTargetClass', 'getClass', 'getRealClass'].map(call),
    ...['name', 'rootEntityName', '_entityName', 'customRepositoryClassName', 'targetEntity', 'sourceEntity'].map(
      property,
    ),
    ...['targetEntity', 'sourceEntity'].map(string),
  ],
  inList: [
    ...['getIdentityMap', 'getRootEntities'].map(call),
    ...['discriminatorMap', 'subClasses', 'parentClasses'].map(property),
  ],
  inDeclared: [call('getAllClassNames')],
};
/** Other objects have members of these names too. */
const COMMON_MEMBER = /^(name|get(Class|Entity)?Name|getClass)$/i;
const KNOWS_NAMES = /^Doctrine\\.*\\(ClassMetadata(Info)?|\w+Repository|ClassUtils|\w*ProxyClassNameResolver)$/i;
const GIVES_METADATA = /^->get(classmetadata|metadatafor|allmetadata|repository)$/;
const MAY_HAVE_METADATA = /metadata|repository|ClassUtils|ProxyClassNameResolver/i;

const FINDS_MAPPING = ['find', 'getRepository', 'getReference', 'getPartialReference', 'getClassMetadata', 'from'];
const MANAGER = /^Doctrine\\.*\\(EntityManager(Interface)?|ObjectManager|QueryBuilder)$/i;
const TAKES_EACH_ONCE = /^(array_column|->((create|update|drop)schema|get\w+schemasql|getschemafrommetadata))$/;

/** Keeps what the project's own code gets from Doctrine as it was, and leaves `X::class` where it only finds a mapping. */
export function* reviewCalls(review: Review, mapped: readonly Mapped[]): Generator<Advice> {
  const { program } = review;
  const entities = managedSubjects(review, mapped);
  const [subject] = entities;
  if (!subject) return;
  const movesAny = (nameAfter: NameAfter): boolean => entities.some((entity) => isRenamed(entity, nameAfter));
  for (const [method, keys] of Object.entries(GIVES_NAMES)) {
    for (const node of ownMentions(program, ...keys).flatMap((mention) => nameReadAt(program, mention) ?? [])) {
      if (method === 'of' && onlyFindsMapping(program, node)) continue;
      if (canBeWrapped(node)) {
        const wrap = around(node, `\\${HELPER_CLASS}::${method}(`, ')', [HELPER_CLASS]);
        yield { subject, kind: 'adapt', what: 'entity name', changes: (after) => (movesAny(after) ? wrap : []) };
      } else {
        const reason = `${lineOf(node)} takes an entity's name from Doctrine where the helper cannot be called. Read it into a variable first, and run again.`;
        yield* holdAll(entities, { code: 'orm-mapping', reason });
      }
    }
  }
  // Drivers list an entity once for each of its names, and held classes have two as well.
  for (const node of ownCalls(program, 'getAllMetadata').filter((each) => !isTakenOnce(each))) {
    const wrap = around(node, 'array_values(array_column(', ", null, 'name'))", []);
    yield { subject, kind: 'adapt', what: 'list of entities', changes: () => wrap };
  }
  for (const [node] of ownCalls(program, ...FINDS_MAPPING)
    .filter((each) => isManager(program, each))
    .map(argumentsOf)) {
    const [entity] = subjectsAmong(review, program.classes.all((node && classConstantOf(node)) ?? ''));
    if (!node || !entity) continue;
    const edit = { ...replace(node, `\\${entity.to}::class`), classes: [entity.to] };
    yield { subject: entity, kind: 'pin', what: 'entity class', change: { file: fileOf(node), edit } };
  }
}

function around(node: Node, before: string, after: string, classes: string[]): FileEdit[] {
  const edits = [{ ...insertAt(node.start, before), classes }, insertAt(node.end, after)];
  return edits.map((edit) => ({ file: fileOf(node), edit }));
}

function nameReadAt(program: Program, mention: Node): Node | undefined {
  const isKey = mention.is(['string', 'encapsed_string']);
  const node = isKey ? mention.parent : mention;
  const isRead = node && (isKey ? node.type === 'subscript_expression' : /(call|access)_expression$/.test(node.type));
  if (!node || !isRead || writeAt(node) || isHelperArgument(node)) return undefined;
  if (/^(isset|empty|count)$/.test(calleeOf(callTaking(node)?.call) ?? '')) return undefined;
  const file = fileOf(node);
  if (!COMMON_MEMBER.test(nameOf(node) ?? '')) return node;
  if (!MAY_HAVE_METADATA.test(file.source) || node.type === 'function_call_expression') return undefined;
  const isKeptAnyway = file.facts.nameReads.some(
    (read) => read.start === node.start && read.end === node.end && program.flow.readsName(file, read),
  );
  return !isKeptAnyway && isOnMetadata(program, node) ? node : undefined;
}

function isOnMetadata(program: Program, member: Node): boolean {
  if (receiversOf(program, member).some((type) => type && isKindOf(program, type, KNOWS_NAMES))) return true;
  const [receiver = member] = member.children;
  if (/^(getReflectionClass|reflClass)$/.test(nameOf(receiver) ?? '')) return true;
  // Doctrine 2 declares few types, so the calls on the object's way count too.
  const passesGetter = (stop: Stop | undefined): boolean =>
    stop !== undefined && (GIVES_METADATA.test(calleeOf(stop.node) ?? '') || passesGetter(stop.via));
  return [...program.flow.sourcesOf(receiver)].some(passesGetter);
}

function onlyFindsMapping(program: Program, node: Node): boolean {
  const taking = callTaking(node);
  const takesName = taking?.index === 0 && FINDS_MAPPING.includes(nameOf(taking.call) ?? '');
  const isInQuery = /\b(FROM|JOIN|UPDATE|DELETE) +(\{|['"] *\. *)?$/i.test(
    node.tree.source.slice(node.start - 20, node.start),
  );
  return (takesName && isManager(program, taking.call)) || isInQuery || program.flow.useOfName(node) === 'class';
}

function canBeWrapped({ parent }: Node): boolean {
  return (
    !parent?.is(['encapsed_string', 'heredoc_body', 'object_creation_expression']) && parent?.operator !== 'instanceof'
  );
}

function isManager(program: Program, use: Node): boolean {
  const isTheirs = (type: string | undefined): boolean => type !== undefined && MANAGER.test(type);
  return use.type !== 'function_call_expression' && receiversOf(program, use).every(isTheirs);
}

function isTakenOnce(list: Node): boolean {
  const [variable] = list.parent?.type === 'assignment_expression' ? list.parent.children : [];
  const uses = variable?.type === 'variable_name' ? occurrencesOf(variable).filter((use) => use !== variable) : [list];
  return uses.every((use) => TAKES_EACH_ONCE.test(calleeOf(callTaking(use)?.call) ?? ''));
}
