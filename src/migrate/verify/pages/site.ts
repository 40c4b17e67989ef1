import { createHash } from 'node:crypto';
import { unescape } from 'node:querystring';
import { messageOf } from '../../../errors.js';
import { isUtf8 } from 'node:buffer';
import type { PageOptions } from '../checks.js';
import { splitErrors } from '../php-errors.js';

const MAX_BODY_BYTES = 2 * 2 ** 20;
/** A shorter value, such as `1`, is no secret, and is found all over a page. */
const SHORTEST_SECRET = 6;
export const HIDDEN = '[hidden]';

export interface Page {
  status: number;
  headers: Headers;
  /** Where it redirects to, as written. */
  location?: string;
  type: string;
  /** Without PHP's errors and the user's secrets. A binary body is a line with its size and hash. */
  body: string;
  errors: string[];
  isCut: boolean;
}

/** A page, or why there is none. */
export type Answer = Page | { silence: string };

/** The user's running site, as one visitor sees it. It sends only GET, only to its origin, and follows no redirect. */
export class Site {
  private readonly given: Map<string, string>;
  private cookies = new Map<string, string>();
  private readonly secrets = new Set<string>();

  constructor(
    private readonly options: PageOptions,
    private readonly signal?: AbortSignal,
  ) {
    this.given = new Map(options.cookie?.split(';').flatMap(cookieIn));
    for (const value of [...this.given.values(), options.url.password]) this.keepSecret(value);
  }

  /** Forgets the site's own cookies. A login that the site has renewed lasts, unless the site is reset too. */
  startVisit(): void {
    const latest = this.options.beforeEach ? undefined : this.cookies;
    this.cookies = new Map([...this.given].map(([name, value]) => [name, latest?.get(name) ?? value]));
  }

  /** @param path With its query. */
  async get(path: string, seconds: number, extraHeaders: Record<string, string> = {}): Promise<Answer> {
    const { origin, username, password } = this.options.url;
    const login = Buffer.from(`${unescape(username)}:${unescape(password)}`).toString('base64');
    const headers = {
      accept: 'text/html,*/*;q=0.8',
      'user-agent': 'Modwright',
      ...(this.cookies.size > 0 && { cookie: [...this.cookies].map((pair) => pair.join('=')).join('; ') }),
      ...(username !== '' && { authorization: `Basic ${login}` }),
      ...extraHeaders,
    };
    this.signal?.throwIfAborted();
    const request = new AbortController();
    const abort = (): void => request.abort(new Error(`no answer within ${Math.ceil(seconds)} seconds`));
    const timer = setTimeout(abort, seconds * 1000);
    this.signal?.addEventListener('abort', abort);
    try {
      // Joined as text: resolving a path such as `//host/` would leave the origin.
      return await this.read(await fetch(origin + path, { headers, redirect: 'manual', signal: request.signal }));
    } catch (error) {
      this.signal?.throwIfAborted();
      const cause = error instanceof Error && error.cause ? error.cause : error;
      return { silence: this.hideSecrets(messageOf(cause) || 'the connection fails') };
    } finally {
      clearTimeout(timer);
      this.signal?.removeEventListener('abort', abort);
    }
  }

  hideSecrets(text: string): string {
    return [...this.secrets].reduce((rest, secret) => rest.replaceAll(secret, HIDDEN), text);
  }

  private async read({ status, headers, body: stream }: Response): Promise<Page> {
    for (const header of headers.getSetCookie()) this.takeCookie(header);
    const chunks: Uint8Array[] = [];
    let size = 0;
    for await (const chunk of stream ?? []) {
      chunks.push(chunk);
      if ((size += chunk.length) > MAX_BODY_BYTES) break;
    }
    const bytes = Buffer.concat(chunks).subarray(0, MAX_BODY_BYTES);
    const { errors, rest } = splitErrors(this.hideSecrets(bytes.toString(isUtf8(bytes) ? 'utf8' : 'latin1')));
    const hash = (): string => createHash('sha256').update(bytes).digest('hex');
    const location = headers.get('location');
    return {
      status,
      headers,
      location: location === null ? undefined : this.hideSecrets(location),
      type: headers.get('content-type')?.replace(/boundary=.*/, '') ?? '',
      body: bytes.includes(0) ? `${bytes.length} bytes with SHA-256 ${hash()}` : rest,
      errors,
      isCut: size > MAX_BODY_BYTES,
    };
  }

  private takeCookie(header: string): void {
    const expiry = Date.parse(/;\s*expires=([^;]*)/i.exec(header)?.[1] ?? '');
    const isDeleted = expiry < Date.now() || /;\s*max-age=(0|-)/i.test(header);
    for (const [name, value] of header.split(';', 1).flatMap(cookieIn)) {
      if (isDeleted) this.cookies.delete(name);
      else this.cookies.set(name, value);
      if (this.given.has(name) && !isDeleted) this.keepSecret(value);
    }
  }

  private keepSecret(value: string): void {
    if (value.length < SHORTEST_SECRET) return;
    for (const form of [value, unescape(value), encodeURIComponent(value)]) this.secrets.add(form);
  }
}

function cookieIn(text: string): [name: string, value: string][] {
  const at = text.indexOf('=');
  return at > 0 ? [[text.slice(0, at).trim(), text.slice(at + 1).trim()]] : [];
}

export function pathOf({ pathname, search }: URL): string {
  return pathname + search;
}
