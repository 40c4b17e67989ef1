import { foldCase, namespaceOf } from '../php/names.js';
import type { Program } from '../php/program/program.js';
import { isJsonObject } from '../project/json-file.js';

/** Whether composer.json gives a reason for a class to be absent: it names an extension or a package that would have it. */
export function isOptionalClass(program: Program, name: string): boolean {
  const { composer } = program.loading;
  const keysOf = (...sections: string[]): string[] =>
    sections
      .map((key) => composer?.manifest.json[key])
      .filter(isJsonObject)
      .flatMap(Object.keys);
  const extensions = keysOf('require', 'require-dev', 'suggest').flatMap((key) => /^ext-(\w+)$/.exec(key)?.[1] ?? []);
  if (extensions.some((extension) => foldCase(name).startsWith(foldCase(extension)))) return true;
  const absent = keysOf('require-dev', 'suggest').filter(
    (key) => key.includes('/') && !composer?.owners.some(({ origin }) => origin === key),
  );
  return absent.some((key) => mayHold(key, name)) && !isInInstalledNamespace(program, name);
}

/** A package's namespace mostly starts with a part of its name: `Aws` for aws/aws-sdk-php, `Gelf` for graylog2/gelf-php. */
function mayHold(packageName: string, className: string): boolean {
  const [first = ''] = foldCase(className).split(/[\\_]/);
  return first.length > 2 && packageName.split('/').some((part) => part.replace(/[-_.]/g, '').startsWith(first));
}

/** Or just below one, as with a slip in its last part. */
function isInInstalledNamespace(program: Program, name: string): boolean {
  const namespace = namespaceOf(name);
  return [namespace, namespaceOf(namespace)].some((one) => one !== '' && program.classes.foreign().hasClassesIn(one));
}
