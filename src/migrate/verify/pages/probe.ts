import { randomBytes } from 'node:crypto';
import type { FileChange } from '../../../changes/tree.js';
import { hasPhpExtension } from '../../../php/php-files.js';
import { tryToParse } from '../../../php/syntax/parser.js';
import type { Page } from './site.js';

const MUST_COME_FIRST = /^(php_tag|text|text_interpolation|comment|declare_statement|namespace_definition)$/;
const SETTINGS = ['enable', 'validate_timestamps', 'revalidate_freq'];

/**
 * A statement for the files that a plan changes, which answers only a request with the right header. It shows that the
 * site runs these very files, and tells how long its opcache goes on running one that has changed.
 */
export class Probe {
  private readonly name = `modwright-${randomBytes(6).toString('hex')}`;
  readonly headers = { [this.name]: '1' };

  changesFor(planned: readonly FileChange[]): FileChange[] {
    const key = `HTTP_${this.name.toUpperCase().replace('-', '_')}`;
    const answer = `'${this.name}: ' . ${SETTINGS.map((name) => `ini_get('opcache.${name}') . '/'`).join(' . ')}`;
    const statement = `if (isset($_SERVER['${key}'])) { headers_sent() ? print(${answer}) : header(${answer}); } `;
    return planned.flatMap(({ file, before }) => {
      const at = before && hasPhpExtension(file) ? firstStatementIn(before.content.toString('latin1')) : undefined;
      if (!before || at === undefined) return [];
      const parts = [before.content.subarray(0, at), Buffer.from(statement), before.content.subarray(at)];
      return { file, before, after: { ...before, content: Buffer.concat(parts) } };
    });
  }

  /** For how many seconds the site may run a file's old code, if this page has run the statement. */
  staleSecondsIn({ headers, body }: Page): number | undefined {
    const answer = headers.get(this.name) ?? body.split(`${this.name}: `)[1];
    if (answer === undefined) return undefined;
    const [isOn, checksFiles, seconds] = answer
      .split('/', 3)
      .map((value) => Number(value.replace(/^(on|true|yes)$/i, '1')));
    if (!isOn) return 0;
    // It counts in whole seconds.
    return checksFiles ? (seconds || 0) + 1 : Infinity;
  }
}

function firstStatementIn(source: string): number | undefined {
  const top = tryToParse(source)?.children ?? [];
  const statements = top.flatMap(
    (node) => (node.type === 'namespace_definition' && node.field('body')?.children) || node,
  );
  const start = statements.find(({ type }) => !MUST_COME_FIRST.test(type))?.start;
  return start === undefined || source.slice(0, start).includes('<?=') ? undefined : start;
}
