import { contains, lineAt } from '../../changes/text-edits.js';
import { fileOf } from '../../php/facts/php-file.js';
import type { Program } from '../../php/program/program.js';
import { argumentsOf, calleeOf } from '../../php/syntax/calls.js';
import type { Node } from '../../php/syntax/tree.js';
import { occurrencesOf } from '../../php/syntax/variables.js';
import type { Advice, Hold, Review, Subject } from '../advice.js';
import { lineOf } from '../lineage.js';
import { holdAll, isKindOf, ownCalls, receiversOf, subjectsGivenBy, subjectsSpelledOut } from '../usage.js';
import { aliasesIn, aliasWriterFor, type Creation } from './aliases.js';
import { injectionsIn } from './injections.js';

const CONTAINER = /^DI\\Container$/i;
const BUILDER = /^DI\\ContainerBuilder$/i;
const STANDARD = /^(Psr|Interop)\\Container\\ContainerInterface$/i;
const RESOLVES = /^->(get|make|call|injecton)$/;

/** Each type that is autowired gets an alias to the entry of its old name, so that both names give one object. */
export function* reviewEntries(review: Review): Generator<Advice> {
  const { program } = review;
  const injections = injectionsIn(review);
  for (const { subject, change } of injections)
    if (change) yield { subject, kind: 'pin', what: 'injected type', change };
  const aliased = new Set(injections.map(({ subject }) => subject));
  const creations = creationsIn(program);
  if (creations.length === 0) {
    const problem = 'PHP-DI autowires by type, and the project does not make the container itself';
    const spelled = subjectsSpelledOut(review).filter((subject) => aliased.has(subject));
    yield* holdAll(spelled, holdFor(problem, 'Make it with `new DI\\ContainerBuilder()`'));
  }
  for (const creation of creations) yield* addAliases(creation, [...aliased]);
  yield* reviewCalls(review, aliased, creations);
}

function holdFor(problem: string, remedy: string): Hold {
  return { code: 'container-entry', reason: `${problem}. ${remedy}, and run again.` };
}

function creationsIn(program: Program): Creation[] {
  const kinds = ['Container', 'ContainerBuilder'].map((name) => `DI\\${name}`);
  const subclasses = kinds.flatMap((name) => program.classes.familyOf(name)).map(({ declaration }) => declaration.name);
  const calls = new Set(ownCalls(program, ...kinds, ...subclasses, 'create', 'buildDevContainer'));
  return [...calls].flatMap((node) => {
    const isNew = node.type === 'object_creation_expression';
    const [type] = isNew || node.type === 'scoped_call_expression' ? receiversOf(program, node) : [];
    const isBuilder = type !== undefined && isKindOf(program, type, BUILDER);
    const isContainer = type !== undefined && isKindOf(program, type, CONTAINER);
    return isBuilder || isContainer ? { node, isBuilder: isBuilder && isNew } : [];
  });
}

function* addAliases(creation: Creation, subjects: Subject[]): Generator<Advice> {
  const write = aliasWriterFor(creation);
  if (!write) {
    const problem = `${lineOf(creation.node)} makes a container that needs aliases for the new names`;
    return yield* holdAll(subjects, holdFor(problem, 'Assign it to a variable there'));
  }
  const [subject] = subjects;
  if (!subject) return;
  yield {
    subject,
    kind: 'adapt',
    what: 'container aliases',
    changes: (nameAfter) => {
      const moved = subjects.filter((each) => nameAfter(each) === each.to);
      return moved.length > 0 ? [write(moved.sort((a, b) => (a.to < b.to ? -1 : 1)))] : [];
    },
  };
}

/** The calls that an alias does not serve. */
function* reviewCalls(review: Review, aliased: Set<Subject>, creations: Creation[]): Generator<Advice> {
  const { program } = review;
  const isContainer = (type: string): boolean => isKindOf(program, type, CONTAINER) || STANDARD.test(type);
  for (const call of ownCalls(program, 'set', 'injectOn', 'getKnownEntryNames', 'enableCompilation')) {
    const types = receiversOf(program, call);
    const [isSure, mayBe] = [types.some((type) => type && isContainer(type)), types.includes(undefined)];
    const callee = calleeOf(call);
    if (callee === '->enablecompilation') yield* [...aliased].map((subject) => compilationNote(subject, call));
    if (!isSure && !mayBe) continue;
    const { known, isOpen } = subjectsGivenBy(review, argumentsOf(call)[0]);
    if (callee === '->set' && !isAlias(call) && !isSetEarly(call, creations)) {
      const problem = `${lineOf(call)} replaces an entry, and an alias would go on giving the object from before`;
      const replaced = isOpen && isSure ? aliased : known.filter((subject) => aliased.has(subject));
      yield* holdAll(replaced, holdFor(problem, 'Set it where the container is made'));
    }
    if (callee === '->injecton') {
      const problem = `${lineOf(call)} looks up the definition of an object by its class`;
      const defined = [...aliased, ...subjectsSpelledOut(review)].filter((each) => isOpen || known.includes(each));
      yield* holdAll(new Set(defined), holdFor(problem, 'Let the container make that object'));
    }
    if (callee === '->getknownentrynames')
      yield* holdAll(aliased, holdFor(`${lineOf(call)} would list the aliases of the new names`, 'Remove that call'));
  }
}

function isAlias(call: Node): boolean {
  return aliasesIn(fileOf(call)).some((name) => contains(call, name));
}

/** Whether the container is made in the same function, and is given nothing but entries until then. */
function isSetEarly(call: Node, creations: readonly Creation[]): boolean {
  const [container] = call.children;
  const [first, ...uses] = container?.type === 'variable_name' ? occurrencesOf(container) : [];
  const made = first?.parent?.type === 'assignment_expression' ? first.parent.field('right') : undefined;
  const isNew = calleeOf(made) === '->build' || creations.some(({ node }) => node === made);
  const loop = call.closest(['foreach_statement', 'for_statement', 'while_statement']) ?? call;
  const mayResolve = ({ parent }: Node): boolean => RESOLVES.test(calleeOf(parent) ?? '');
  return isNew && !uses.some((use) => use.start < loop.end && mayResolve(use));
}

function compilationNote(subject: Subject, call: Node): Advice {
  const { path, source } = fileOf(call);
  const message = 'PHP-DI does not renew a compiled container. Delete it wherever you deploy the migrated code.';
  return {
    subject,
    kind: 'note',
    finding: { code: 'stale-cache', file: path, line: lineAt(source, call.start), message },
  };
}
