import type { Node } from '../../../syntax/tree.js';
import type { DeclaredClass } from '../../classes.js';

export type PhpValue = string | number | boolean | null | PhpArray | PhpObject | PhpClosure;
/** Never changed once it is made, which gives PHP's copying. */
export type PhpArray = ReadonlyMap<string | number, PhpValue>;

export class PhpObject {
  readonly properties = new Map<string, PhpValue>();

  constructor(readonly type: DeclaredClass) {}
}

/** The variables of a call, with the object or class that it runs on. */
export interface Frame {
  variables: Map<string, PhpValue>;
  object?: PhpObject;
  type?: DeclaredClass;
  /** Set by `return`. */
  result?: { value: PhpValue };
}

export class PhpClosure {
  constructor(
    readonly definition: Node,
    readonly frame: Frame,
  ) {}
}

/** The code does something whose effect cannot be told without running it. It is thrown often, so it has no stack. */
export const UNSUPPORTED = Symbol('unsupported');

export function unsupported(): never {
  throw UNSUPPORTED;
}

/** The result, unless the code turns out to be unsupported. */
export function tryToInterpret<Result>(interpret: () => Result): Result | undefined {
  try {
    return interpret();
  } catch (error) {
    if (error === UNSUPPORTED) return undefined;
    throw error;
  }
}

export function isArray(value: PhpValue | undefined): value is PhpArray {
  return value instanceof Map;
}

export function listOf(items: readonly PhpValue[]): PhpArray {
  return new Map(items.entries());
}

/** A value that is no array counts as its own only item. */
export function itemsOf(value: PhpValue): PhpValue[] {
  return isArray(value) ? [...value.values()] : [value];
}

export function withItem(array: PhpValue, key: PhpValue | undefined, item: PhpValue): PhpArray {
  const items = new Map(isArray(array) ? array : array === null ? [] : unsupported());
  return items.set(key === undefined ? items.size : keyOf(key), item);
}

export function keyOf(value: PhpValue): string | number {
  return typeof value === 'number' ? value : asText(value);
}

export function asText(value: PhpValue): string {
  if (typeof value === 'object' && value !== null) unsupported();
  return value === true ? '1' : value === false ? '' : String(value ?? '');
}

export function isTrue(value: PhpValue): boolean {
  return isArray(value) ? value.size > 0 : Boolean(value) && value !== '0';
}
