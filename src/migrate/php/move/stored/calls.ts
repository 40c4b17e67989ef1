import { lazy } from '../../../../collections.js';
import type { StorageSite } from '../../../../php/facts/facts.js';
import { HELPER_CLASS, STORED_HELPER } from '../../../../php/facts/helper.js';
import type { PhpFile } from '../../../../php/facts/php-file.js';
import { classesIn } from '../../../../php/program/classes.js';
import { endsOfText } from '../../../../php/program/flow/text-uses.js';
import { argumentsOf, callTaking } from '../../../../php/syntax/calls.js';
import type { Node } from '../../../../php/syntax/tree.js';
import { FIRST_WITH_UNSERIALIZE } from '../../php-version.js';
import type { Wrap } from '../edits/wraps.js';
import type { Scene } from '../printed-names/scene.js';
import { hasPrivateState } from './evidence.js';
import { restorerOf } from './repair.js';
import { Signs } from './signs.js';

const MAX_STEPS = 2;
const REACH = 30;

/** Tells which of the project's calls of `serialize()` and `unserialize()` need a helper. */
export class StorageCalls {
  /** A class that a later run moves must find the right calls in place. */
  private readonly hasPrivateKeys = lazy(() => {
    const { subjects, codebase } = this.scene;
    return [...subjects, ...codebase.own.flatMap(classesIn)].some((each) => hasPrivateState(each, codebase));
  });

  /** Before PHP 7.4, only the helper around `unserialize()` can do what the repair does. */
  private readonly standsInForRepair = lazy(() => {
    const { subjects, codebase, php } = this.scene;
    const stored = php < FIRST_WITH_UNSERIALIZE ? new Signs(codebase).storedByAnyone() : undefined;
    return subjects.some(
      (each) =>
        stored?.has(each.declaration) && hasPrivateState(each, codebase) && restorerOf(each, codebase, php) === 'php',
    );
  });

  constructor(private readonly scene: Scene) {}

  wrapAt(file: PhpFile, { kind, start, end, value, isTranslated }: StorageSite): Wrap[] {
    if (isTranslated) return [];
    if (kind === 'unserialize' && this.readsOldKeys(file.nodeAt(value)))
      return [{ start, end, helper: HELPER_CLASS, method: 'forUnserialize' }];
    if (kind !== 'serialize' || !this.scene.mayHoldObject(file.nodeAt(value), MAX_STEPS)) return [];
    if (this.scene.newNamesIn.includes('stored') && !this.isFingerprint(file.nodeAt({ start, end }))) return [];
    return [{ start, end, helper: this.hasPrivateKeys() ? STORED_HELPER : HELPER_CLASS, method: 'inSerialized' }];
  }

  /** An alias finds the class of an object. It does not help with a private property, nor with a list of classes. */
  private readsOldKeys(data: Node): boolean {
    const call = callTaking(data)?.call;
    if (!call || argumentsOf(call).length > 1) return true;
    return this.hasPrivateKeys() && (!this.scene.newNamesIn.includes('stored') || this.standsInForRepair());
  }

  /** Whether the data is hashed, compared or used as a key, and never read back. */
  private isFingerprint(call: Node): boolean {
    const ends = [...endsOfText(this.scene.steps, call, 0, REACH)].filter(({ kind }) => kind !== 'message');
    return ends.length > 0 && ends.every(({ kind }) => kind !== 'unknown' && kind !== 'output');
  }
}
