import type { Question } from '../autoload/explain/pasted-error.js';
import type { Problem } from '../autoload/explain/verdict.js';
import { shortNameOf } from '../php/names.js';
import type { Program } from '../php/program/program.js';
import { checkEntryScripts } from './checks/entry-scripts.js';
import { checkReferences } from './checks/references.js';
import type { Diagnosis } from './diagnosis.js';

/** What is wrong in the file that an error message names. */
export function atPlaceOfError(program: Program, { name, error }: Question): Problem | undefined {
  const printed = error?.file?.replace(/\\+\/?/g, '/');
  if (printed === undefined) return undefined;
  // The message may come from a server, where the project has another root.
  const [file] = program.files
    .ownPaths()
    .filter((candidate) => `/${printed}`.endsWith(`/${candidate}`))
    .sort((one, other) => other.length - one.length);
  if (file === undefined) return undefined;
  // These two faults are the ones that the class's name alone cannot show.
  const isCause = ({ code, message }: Diagnosis): boolean =>
    (code === 'late-import' && message.includes(shortNameOf(name))) ||
    (code === 'no-autoloader' && program.loading.actual().loads(name));
  const diagnoses = [...checkReferences(program), ...checkEntryScripts(program)];
  const found = diagnoses.find((diagnosis) => diagnosis.file === file && isCause(diagnosis));
  return found && { code: found.code, cause: `${file}:${found.line}: ${found.message}`, fix: found.fix };
}
