import type { Name } from '../names.js';
import { DEFAULT_STRING_LENGTH, type Field, HASH_LENGTH } from './model.js';

const PASSWORD =
  /(^|_)(password|passwd|passwort|kennwort|passphrase|pwd|pw)(_?(hash|hashed|digest|crypt))?\d*$|^(user_?)?pass(_?hash)?$|[a-z](password|passwd)$/;
/** An application sends these passwords elsewhere, so a hash would be of no use to it. */
const FOREIGN = /(^|_)(smtp|imap|pop3?|s?ftp|ssh|ldap|db|database|mail|proxy|api|server|reset|temp|tmp)_?p/;
const TOKEN =
  /(token|secret|(^|_|password)salt)(_?(hash|digest|key))?$|(^|_)(api|secret|private|access|auth|activation|reset|remember|recovery|session)_?(key|codes?|hash|digest)$|(^|_)(pin|session_?id|(secret|security)_?answer)$|(^|_)(password|passwd)_(reset|salt|md5|sha\d*)/;
const TEXTUAL = ['string', 'text', 'uuid', 'binary'];

/** Old schemas do not mark their secrets, so the name has to tell. */
export function secrecyOf({ snake }: Name): 'password' | 'token' | undefined {
  if (PASSWORD.test(snake)) return FOREIGN.test(snake) ? 'token' : 'password';
  return TOKEN.test(snake) ? 'token' : undefined;
}

/** A password is hashed, if a hash fits. Any other secret is hidden, and made up if a new row needs one. */
export function guarded(field: Field): Field {
  const secrecy = TEXTUAL.includes(field.type) ? secrecyOf(field.name) : undefined;
  if (!secrecy) return field;
  const length = 'length' in field ? field.length : DEFAULT_STRING_LENGTH;
  const holdsHash = (field.type === 'string' || field.type === 'text') && length >= HASH_LENGTH;
  if (secrecy === 'password' && holdsHash && field.filledBy === 'user') {
    return { ...field, type: 'password', length, default: undefined };
  }
  return hidden(field);
}

function hidden(field: Field): Field {
  return { ...field, hidden: true, filledBy: needsValue(field) ? 'random' : field.filledBy };
}

/** Whether an INSERT that leaves the column out would fail. */
export function needsValue(field: Field): boolean {
  return field.filledBy === 'user' && !field.optional && (field.default ?? field.defaultSql) === undefined;
}

export function isSecret({ type, hidden, name }: Field): boolean {
  return type === 'password' || (hidden === true && secrecyOf(name) !== undefined);
}
