import type { TextEdit } from '../../../../changes/text-edits.js';
import type { PinEdit } from '../../../../frameworks/advice.js';
import { HELPER_CLASS, HELPER_CLASSES } from '../../../../php/facts/helper.js';

/** The classes that a pin writes in full, and that get an import. */
export function classesOfPin({ classes = [], text }: PinEdit): readonly string[] {
  return text.includes(`\\${HELPER_CLASS}::`) ? [...classes, HELPER_CLASS] : classes;
}

export function callsHelper({ text }: PinEdit): boolean {
  return HELPER_CLASSES.some((name) => text.includes(`${name}::`));
}

export function withImports(pin: PinEdit, nameOf: (name: string) => string): TextEdit {
  const classes = classesOfPin(pin);
  const shorten = (written: string, name: string): string => (classes.includes(name) ? nameOf(name) : written);
  return { ...pin, text: pin.text.replace(/(?<![\w\x80-\xff])\\([\w\\\x80-\xff]+)/g, shorten) };
}
