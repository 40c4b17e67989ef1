import { z } from 'zod';
import { leavesProject } from '../changes/paths.js';
import type { Tree } from '../changes/tree.js';
import { ModwrightError } from '../errors.js';
import { readJsonObject } from './json-file.js';
import { LATEST_SETTINGS_VERSION, SETTINGS_FILE, SETTINGS_VERSION, VERSION_WITH_CHOICES } from './settings-file.js';

const text = (description: string): z.ZodOptional<z.ZodString> => z.string().min(1).optional().describe(description);
const list = (description: string): z.ZodOptional<z.ZodArray<z.ZodString>> =>
  z.array(z.string().min(1)).optional().describe(description);

const choicesSchema = z.strictObject({
  exclude: list('Globs of files that are never edited.'),
  read: list('Folders of other code that is read and never edited, relative to this file.'),
  stored: list('Globs of classes or files whose objects are stored in serialized form.'),
  overrule: list('Classes, files, and places as FILE:LINE, whose holds and stays are overruled.'),
  root: text('A namespace to put before every new name.'),
  to: text('The folder that classes move into.'),
  flat: z.boolean().optional().describe('Whether that folder stands for the namespace that the classes share.'),
  'in-place': z.boolean().optional().describe('Whether every class stays in its file.'),
  naming: z.enum(['paths', 'words', 'classic']).optional().describe('How an old name becomes a new one.'),
  rename: z
    .record(z.string().min(1), z.string().min(1))
    .optional()
    .describe('New names by class, and namespaces by prefix. A prefix ends in an underscore.'),
  'main-class': z.boolean().optional().describe('Whether a class whose name the others start with moves too.'),
  map: text('A name map, relative to this file. It is used as long as it exists.'),
  php: text('The lowest PHP version to write for.'),
  'new-names-in': z
    .array(z.enum(['errors', 'dumps', 'stored']))
    .optional()
    .describe('What may show the new names, in place of a helper call.'),
});

/** Flags of the `migrate` commands, by their names. */
export type Choices = z.infer<typeof choicesSchema>;

export const settingsSchema = z
  .strictObject({
    $schema: z.string().optional().describe('Where editors find this schema.'),
    version: z
      .literal([SETTINGS_VERSION, VERSION_WITH_CHOICES, LATEST_SETTINGS_VERSION])
      .default(SETTINGS_VERSION)
      .describe('The version of this format.'),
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
    migrate: choicesSchema.optional().describe('Flags that every PHP migration of this project uses.'),
    migrateScripts: choicesSchema
      .pick({ exclude: true, root: true, to: true, map: true, rename: true })
      .optional()
      .describe('The same for JavaScript and TypeScript.'),
  })
  .describe("Modwright's settings for one project.");

export type Settings = z.infer<typeof settingsSchema>;

/** The project's settings; the defaults if it has no such file. */
export function readSettings(tree: Tree): Settings {
  const json = readJsonObject(tree, SETTINGS_FILE) ?? {};
  if (typeof json.version === 'number' && json.version > LATEST_SETTINGS_VERSION) {
    throw new ModwrightError(
      'invalid-settings',
      `${SETTINGS_FILE} has format version ${json.version}, and this Modwright reads up to version ${LATEST_SETTINGS_VERSION}.`,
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
