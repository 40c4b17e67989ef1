import fs from 'node:fs';
import path from 'node:path';
import { readState } from '../changes/disk.js';
import { messageOf, ModwrightError } from '../errors.js';

/**
 * Saves a file that the user asked for by name, such as a patch. It is no part of the project's journal,
 * so it replaces only a file that `isReplaceable` recognises.
 */
export function saveOutputFile(
  file: string,
  content: Buffer | string,
  isReplaceable: (existing: string) => boolean = () => true,
): void {
  const existing = readState(path.resolve(file))?.content;
  if (existing?.length && !existing.equals(Buffer.from(content)) && !isReplaceable(existing.toString())) {
    throw new ModwrightError(
      'file-exists',
      `${file} exists, and saving would lose what is in it.`,
      'Name another file, or delete that one.',
    );
  }
  try {
    fs.writeFileSync(file, content);
  } catch (error) {
    throw new ModwrightError(
      'write-failed',
      `Could not save ${file}: ${messageOf(error)}`,
      'Name a file in a folder that exists and that you may write to.',
    );
  }
}
