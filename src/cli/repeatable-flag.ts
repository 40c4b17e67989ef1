import { Flags, type Interfaces } from '@oclif/core';

/** A flag that takes one value, and may be given several times. */
export function repeatableFlag(description: string, helpValue: string): Interfaces.OptionFlag<string[] | undefined> {
  return Flags.string({
    description: `${description} Repeatable.`,
    helpValue,
    multiple: true,
    multipleNonGreedy: true,
  });
}
