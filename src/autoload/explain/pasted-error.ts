import { UsageError } from '../../errors.js';

/** What the user asks about. */
export interface Question {
  name: string;
  /** Set for an error message. */
  error?: {
    /** Whether PHP failed to load the class, or a service container had no entry for it. */
    kind: 'class' | 'service';
    /** As PHP printed it, perhaps on another machine. */
    file?: string;
  };
}

const NAME = String.raw`\\*([\p{L}_][\p{L}\p{N}_]*(?:\\+[\p{L}_][\p{L}\p{N}_]*)*)`;
const QUOTED = String.raw`\\?["'‘’“”]?${NAME}\\?["'‘’“”]?`;

const ERRORS: readonly [kind: 'class' | 'service', pattern: string, suffix?: string][] = [
  [
    'class',
    String.raw`(?:Class|Interface|Trait|Enum) ${QUOTED} (?:not found|does not exist|could not be loaded|located in )`,
  ],
  ['class', String.raw`Target (?:class )?\[${NAME}\] does not exist`],
  ['class', String.raw`Expected to find class ${QUOTED}`],
  ['class', String.raw`expected class ${QUOTED} to be defined`],
  ['class', String.raw`failed retrieving .* via invokable class ${QUOTED}`],
  ['class', String.raw`Module \(${NAME}\) could not be initialized`, '\\Module'],
  ['service', String.raw`Unable to resolve service ${QUOTED}`],
  ['service', String.raw`unable to fetch or create an instance for ${QUOTED}`],
  ['service', String.raw`invalid controller class or alias: ${QUOTED}`],
  ['service', String.raw`A plugin by the name ${QUOTED} was not found`],
];
const SYMFONY = new RegExp(String.raw`Attempted to load \w+ ${QUOTED} from (?:namespace ${QUOTED}|the global)`, 'iu');
const PLACE = /\bin ((?:[a-z]:)?[^\n:]*?\.\w+)(?::| on line |\()\d/i;
const ENTITIES: Record<string, string> = { quot: '"', '#34': '"', '#039': "'", '#39': "'", apos: "'", nbsp: ' ' };

/** Takes a class name, in any of the ways that people write one, or an error message that names a class. */
export function parseQuestion(input: string): Question {
  const text = input
    .replace(/<\/?(?:b|br|i|span|font|td|th)\b[^>]*>/gi, '')
    .replace(/&(#?\w+);/g, (entity, name: string) => ENTITIES[name] ?? entity)
    .replace(/\s+/g, ' ')
    .trim();
  const bare = text.replace(/^(?:use|new) |(?:::class|\(\))?;?$|\.php$/g, '').replaceAll('/', '\\');
  const plain = new RegExp(`^${QUOTED}$`, 'u').exec(bare)?.[1];
  if (plain !== undefined) return { name: tidy(plain) };

  const symfony = SYMFONY.exec(text);
  if (symfony) return { name: tidy([symfony[2], symfony[1]].filter(Boolean).join('\\')), error: { kind: 'class' } };
  for (const [kind, pattern, suffix = ''] of ERRORS) {
    const found = new RegExp(pattern, 'iu').exec(text);
    if (!found) continue;
    const file = PLACE.exec(text.slice(found.index + found[0].length))?.[1];
    return { name: tidy(found[1] ?? '') + suffix, error: { kind, file } };
  }
  throw new UsageError(
    text === '' ? 'The class is missing.' : 'That is neither a class name nor an error message that names a class.',
    `Give one in single quotes, as in \`modwright autoload explain 'App\\Model\\User'\`.`,
  );
}

/** Logs in JSON double each backslash. */
function tidy(name: string): string {
  return name.replace(/\\+/g, '\\');
}
