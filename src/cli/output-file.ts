import fs from 'node:fs';
import { messageOf, ModwrightError } from '../errors.js';

/** Saves a file that the user asked for by name, such as a patch. It is no part of the project's journal. */
export function saveOutputFile(file: string, content: Buffer | string): void {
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
