import { z } from 'zod';
import { leavesProject } from '../changes/paths.js';
import type { Tree } from '../changes/tree.js';
import { ModwrightError } from '../errors.js';
import { readJsonObject } from './json-file.js';
import { SETTINGS_FILE, SETTINGS_VERSION } from './settings-file.js';

export const settingsSchema = z
  .strictObject({
    $schema: z.string().optional().describe('Where editors find this schema.'),
    version: z.literal(SETTINGS_VERSION).default(SETTINGS_VERSION).describe('The version of this format.'),
    target: z
      .string()
      .min(1)
      .optional()
      .describe('The scaffolding target, for a folder that holds more than one kind of project.'),
    templates: z
      .string()
      .min(1)
      .refine((folder) => !leavesProject(folder), 'expected a folder inside the project')
      .optional()
      .describe("The folder, relative to this file, whose templates override Modwright's own."),
  })
  .describe("Modwright's settings for one project.");

export type Settings = z.infer<typeof settingsSchema>;

/** The project's settings; the defaults if it has no such file. */
export function readSettings(tree: Tree): Settings {
  const json = readJsonObject(tree, SETTINGS_FILE) ?? {};
  if (typeof json.version === 'number' && json.version > SETTINGS_VERSION) {
    throw new ModwrightError(
      'invalid-settings',
      `${SETTINGS_FILE} has format version ${json.version}, and this Modwright reads version ${SETTINGS_VERSION}.`,
      'Update Modwright.',
    );
  }
  const { data, error } = settingsSchema.safeParse(json);
  if (data) return data;
  const causes = error.issues.map(({ path, message }) =>
    path.length > 0 ? `"${path.join('.')}": ${message}` : message,
  );
  throw new ModwrightError(
    'invalid-settings',
    `${SETTINGS_FILE} is not valid: ${causes.join('; ')}.`,
    `Correct the file. Its keys are ${Object.keys(settingsSchema.shape).join(', ')}.`,
  );
}
