import { spansIn } from '../../../../changes/text-edits.js';
import { lazy } from '../../../../collections.js';
import { MENTION } from '../../../../php/facts/mentions.js';
import type { PhpFile } from '../../../../php/facts/php-file.js';
import { foldCase } from '../../../../php/names.js';
import { matchesPattern, UNKNOWN_PART } from '../../../../php/patterns.js';
import { type DeclaredClass, namesOf } from '../../../../php/program/classes.js';
import { calleeOf, callTaking } from '../../../../php/syntax/calls.js';
import type { Node } from '../../../../php/syntax/tree.js';
import type { Codebase } from '../../codebase.js';

const LEAVES = ['storage', 'property', 'unknown-code', 'open', 'unknown'];
const ONLY_LOOKS =
  /^(is_\w+|isset|empty|count|in_array|json_encode|s?printf|(method|property)_exists|spl_object_\w+|array_(keys|merge|pop|push|reverse|shift|unshift|values)|current|end|reset)$/;

/** Follows the objects of a class forwards, from where they are made and from each `$this`. */
export class Escapes {
  constructor(private readonly codebase: Codebase) {}

  /** Whether the program makes such objects, only by `new` and their name, and none gets to where it could be stored. */
  isNeverStored({ declaration }: DeclaredClass): boolean {
    const family = this.codebase.classes.familyOf(declaration.name);
    const isMade = family.some((member) => this.creationsOf(member).length > 0);
    const stays = (member: DeclaredClass): boolean => !this.mayLeave(member);
    return isMade && family.every(stays) && !family.some((member) => this.mayBeMadeByName(member));
  }

  /** Whether such an object is seen to be serialized, or to be put into another. */
  isKept(member: DeclaredClass): boolean {
    const { flow } = this.codebase;
    return [...this.originsOf(member)].some((origin) =>
      [...flow.sinksOfObject(origin)].some(({ kind }) => kind === 'storage' || kind === 'property'),
    );
  }

  private mayLeave(member: DeclaredClass): boolean {
    let isKeptByPhp = false;
    const isClosed = (node: Node): boolean => (isKeptByPhp ||= this.mayBeKeptByPhp(node));
    for (const origin of this.originsOf(member)) {
      for (const { kind } of this.codebase.flow.sinksOfObject(origin, { isClosed }))
        if (LEAVES.includes(kind)) return true;
      if (isKeptByPhp) return true;
    }
    return false;
  }

  /** Flow ends in PHP's own functions and classes. Some keep what they get, as `Memcached` does, or pass it to a callback. */
  private mayBeKeptByPhp(node: Node): boolean {
    const { parent } = node;
    if (parent?.type === 'subscript_expression') return parent.children[1] === node;
    const call = callTaking(node)?.call;
    const callee = call && this.codebase.flow.callees.of(call);
    const mayRunPhp = callee !== undefined && (callee.definitions.length === 0 || callee.isGuess === true);
    return mayRunPhp && !ONLY_LOOKS.test(calleeOf(call) ?? '');
  }

  private *originsOf(member: DeclaredClass): Generator<Node> {
    yield* this.creationsOf(member);
    for (const { file, declaration } of this.codebase.classes.lineageOf(member).members) {
      const node = file.nodeAt(declaration);
      yield* node
        .descendants('object_creation_expression')
        .filter((call) => /^new (self|static)$/.test(calleeOf(call) ?? ''));
      yield* node.descendants('variable_name', '', (name) => name === '$this').filter(({ role }) => role !== 'object');
    }
  }

  private creationsOf(member: DeclaredClass): Node[] {
    return namesOf(member)
      .map(MENTION.call)
      .flatMap((key) => this.filesWith(key).flatMap((file) => file.mentionsOf(key)))
      .filter(({ type }) => type === 'object_creation_expression');
  }

  /** As `new $class`, `PDO::FETCH_CLASS`, `mysqli_fetch_object()` and containers do. */
  private mayBeMadeByName(member: DeclaredClass): boolean {
    const { members } = this.codebase.classes.lineageOf(member);
    const tellsItsName = members.some(({ file, declaration }) => spansIn(declaration, file.facts.nameReads).length > 0);
    const isNamed = (name: string): boolean =>
      this.filesWith(MENTION.string(name)).length > 0 ||
      this.namePatterns().some((pattern) => matchesPattern(foldCase(name), pattern));
    return tellsItsName || namesOf(member).some(isNamed);
  }

  /** In lower case: each `X::class`, and the names that are put together for a `new`. */
  private readonly namePatterns = lazy((): string[] => {
    const { own, foreign, flow } = this.codebase;
    const patterns = [...own, ...foreign].flatMap((file) => {
      if (this.codebase.files.isTest(file.path)) return [];
      const built = file.facts.computedClasses
        .map((span) => file.nodeAt(span))
        .filter(({ parent }) => parent?.type === 'object_creation_expression')
        .flatMap((name) => [...flow.sourcesOf(name, { maxSteps: 1 })].map(({ text }) => text));
      return [...file.facts.references.flatMap(({ name, role }) => (role === 'name' ? name : [])), ...built];
    });
    return [...new Set(patterns.map(foldCase))].filter((text) => /[a-z]/.test(text.replaceAll(UNKNOWN_PART, '')));
  });

  private filesWith(key: string): PhpFile[] {
    return this.codebase.files.mentioning(key).filter(({ path }) => !this.codebase.files.isTest(path));
  }
}
