import { append } from '../../../../collections.js';
import { foldCase } from '../../../../php/names.js';
import type { Node, PhpParser } from '../../../../php/syntax/parser.js';
import type { PhpFile } from '../../../../php/facts/read-files.js';
import {
  argumentsOf,
  calleeOf,
  closest,
  expressionNamedBy,
  FUNCTION_TYPES,
  isField,
  partsOf,
} from '../../../../php/syntax/nodes.js';
import type { Search } from './dependency.js';
import { readAround } from './partial-parse.js';
import { followedBy, limited, type Origin, UNKNOWN, type Value, ValueReader } from './values.js';

/** How many functions, properties and constants a value is followed through. */
const MAX_STEPS = 5;
/** A name that stands in more places is too common to tell its owners apart. */
const MAX_PLACES = 300;

/** Beyond this many, the values that may reach one place count as unknown. */
const MAX_VALUES = 3000;

const keyOf = (origin: Origin): string => JSON.stringify(origin);

/** Follows values through the project's functions, properties and constants, matched by name. What it loses is unknown. */
export class Origins {
  private readonly found = new Map<string, Value[]>();

  constructor(
    private readonly search: Search,
    private readonly parser: PhpParser,
  ) {}

  /** Call once with every value that `resolve` will be given: each step reads the project once for all of them. */
  trace(values: readonly Value[]): void {
    let open = values;
    for (let step = 0; step < MAX_STEPS && open.length > 0; step++) {
      const origins = new Map(
        open.flatMap(({ origin }) => (origin && origin.kind !== 'class' ? [[keyOf(origin), origin]] : [])),
      );
      open = this.read([...origins].flatMap(([key, origin]) => (this.found.has(key) ? [] : origin)));
    }
  }

  /** The same strings, with no origin left in them. */
  resolve(values: readonly Value[]): Value[] {
    const resolved: Value[] = [];
    const [seen, visits] = [new Set<string>(), new Map<string, number>()];
    const queue = [...values];
    for (const value of queue) {
      const { origin, text, isBuilt } = value;
      if (queue.length > MAX_VALUES) return [...resolved, UNKNOWN];
      if (!origin) resolved.push(value);
      const key = origin && keyOf(origin);
      if (!origin || !key || seen.has(key + text)) continue;
      seen.add(key + text);
      visits.set(key, (visits.get(key) ?? 0) + 1);
      // A value that grows each time round a cycle.
      const heads = (visits.get(key) ?? 0) > MAX_STEPS ? [UNKNOWN] : this.valuesFrom(origin, isBuilt === true);
      queue.push(...heads.map((head) => followedBy(head, { text, isBuilt })));
    }
    return resolved;
  }

  private valuesFrom(origin: Origin, isBuilt: boolean): Value[] {
    if (origin.kind !== 'class') return this.found.get(keyOf(origin)) ?? [UNKNOWN];
    // A whole name is either the present one, or comes from a helper call, which is listed itself.
    if (!isBuilt) return [];
    const { search } = this;
    const family = origin.name === undefined ? [] : search.codebase.classes.familyOf(origin.name);
    if (family.length === 0) return [UNKNOWN];
    return family.map(({ declaration: { name } }) => ({ text: search.entryOfNewName(name)?.from ?? name }));
  }

  private read(origins: readonly Origin[]): Value[] {
    const places = this.placesOf(origins);
    const byFile = new Map<PhpFile, { origin: Origin; offset: number }[]>();
    const values = new Map<Origin, Value[][]>();
    for (const [origin, list] of places) {
      if (list.length > MAX_PLACES) append(values, origin, [UNKNOWN]);
      else for (const { file, offset } of list) append(byFile, file, { origin, offset });
    }
    for (const [file, wanted] of byFile) {
      const offsets = wanted.map(({ offset }) => offset);
      readAround(this.parser, file, offsets, (context) => {
        const { root, source } = context;
        const reader = new ValueReader(context);
        for (const { origin, offset } of wanted) {
          const name = root.namedDescendantForIndex(offset, offset + 1);
          const given = name && valuesGivenAt(name, origin, reader, source);
          if (given) append(values, origin, given);
        }
      });
    }
    return origins.flatMap((origin) => {
      // A function that nothing calls gets no argument. Anything else that is set nowhere comes from outside.
      const given = limited(values.get(origin)?.flat() ?? (origin.kind === 'parameter' ? [] : [UNKNOWN]));
      this.found.set(keyOf(origin), given);
      // What may be anything already gains nothing from being followed further.
      return given.some((value) => !value.origin && value.text === UNKNOWN.text) ? [] : given;
    });
  }

  private placesOf(origins: readonly Origin[]): Map<Origin, { file: PhpFile; offset: number }[]> {
    const { files, codebase } = this.search;
    const [byWord, byClass] = [new Map<string, Origin[]>(), new Map<string, Origin[]>()];
    for (const origin of origins) {
      if (origin.kind === 'parameter' && origin.name === '__construct') {
        for (const { declaration } of codebase.classes.familyOf(origin.owner ?? ''))
          append(byClass, foldCase(declaration.name), origin);
      } else if (/^\w+$/.test(origin.name ?? '')) append(byWord, foldCase(origin.name ?? ''), origin);
    }
    const words = new RegExp(
      `\\b(?:${[...byWord.keys(), '__construct', 'new\\s+(?:self|static)'].join('|')})\\b`,
      'gi',
    );
    const places = new Map<Origin, { file: PhpFile; offset: number }[]>();
    for (const file of origins.length > 0 ? files : []) {
      const add = (found: readonly Origin[] | undefined, offset: number): void =>
        found?.forEach((origin) => append(places, origin, { file, offset }));
      const ownConstructors = file.facts.classes.flatMap(({ name }) => byClass.get(foldCase(name)) ?? []);
      for (const { 0: word, index } of file.source.matchAll(words)) {
        if (/^(__construct$|new\s)/i.test(word)) add(ownConstructors, index + word.length - 1);
        else
          add(
            byWord.get(foldCase(word))?.filter((origin) => fits(origin, file.source, index, word)),
            index,
          );
      }
      for (const { role, name, end } of byClass.size > 0 ? file.facts.references : [])
        if (role === 'new') add(byClass.get(foldCase(name)), end - 1);
    }
    return places;
  }
}

/** A quick test of what stands around a word, to save parsing files that only happen to have it. */
function fits({ kind }: Origin, source: string, index: number, word: string): boolean {
  const before = source.slice(Math.max(0, index - 60), index);
  const after = source.slice(index + word.length, index + word.length + 20);
  if (/\n[ \t]*\* [^\n]*$/.test(before) && source.lastIndexOf('/**', index) > source.lastIndexOf('*/', index))
    return false;
  const isDeclared = /\bfunction\s*&?\s*$/i.test(before);
  switch (kind) {
    case 'result':
      return isDeclared;
    case 'parameter':
      return !isDeclared && (/^\s*\(/.test(after) || (/(['"]|::)$/.test(before) && /^['"]/.test(after)));
    case 'property':
      return /(->|::\$|\b(public|protected|private|var|static|readonly)\s[^;(){}]*\$|,\s*\$)$/i.test(before);
    default:
      return /^(\s*=[^=>]|['"])/.test(after);
  }
}

/** What one place that names an origin gives to it, if it gives anything. */
function valuesGivenAt(name: Node, origin: Origin, reader: ValueReader, source: string): Value[] | undefined {
  const { parent } = name;
  if (!parent || name.type === 'comment') return undefined;
  switch (origin.kind) {
    case 'result':
      return FUNCTION_TYPES.includes(parent.type)
        ? parent
            .descendantsOfType(['return_statement', 'yield_expression'])
            .flatMap((exit) => partsOf(exit).flatMap((value) => reader.valuesOf(value)))
        : undefined;
    case 'parameter': {
      // Named as a callback, it may be given anything.
      if (name.type === 'string_content') return /autoload/.test(origin.name) ? [] : [UNKNOWN];
      const call = expressionNamedBy(name) ?? closest(name, ['object_creation_expression']);
      if (!call || !/call_expression|object_creation/.test(call.type)) return undefined;
      const given = argumentsOf(call);
      const isReordered = given.some(
        (value) => value.type.startsWith('variadic') || value.parent?.childForFieldName('name'),
      );
      return (isReordered ? given : given.slice(origin.index, origin.index + 1)).flatMap((value) =>
        reader.valuesOf(value),
      );
    }
    case 'property': {
      const place = parent.type === 'variable_name' ? parent.parent : parent;
      if (place?.type === 'property_promotion_parameter') return reader.ofParameter(place);
      if (place?.type === 'property_element')
        return partsOf(place)
          .slice(1)
          .flatMap((value) => reader.valuesOf(value));
      const isProperty =
        place?.type.endsWith('access_expression') && isField(place, 'name', place === parent ? name : parent);
      return place && isProperty ? reader.storedIn(place) : undefined;
    }
    default: {
      if (parent.type === 'const_element') return reader.valuesOf(partsOf(parent)[1]);
      const call = name.type === 'string_content' ? closest(name, ['function_call_expression']) : undefined;
      return call && calleeOf(call, source) === 'define' ? reader.valuesOf(argumentsOf(call)[1]) : undefined;
    }
  }
}
