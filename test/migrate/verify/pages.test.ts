import { once } from 'node:events';
import http from 'node:http';
import type { AddressInfo } from 'node:net';
import { describe, expect, onTestFinished, test } from 'vitest';
import { oldSpelling, type PageOptions } from '../../../src/migrate/verify/checks.js';
import { discover } from '../../../src/migrate/verify/pages/discovery.js';
import { ExpectedPage } from '../../../src/migrate/verify/pages/expected-page.js';
import { contentOf } from '../../../src/migrate/verify/pages/links.js';
import { type Page, Site } from '../../../src/migrate/verify/pages/site.js';
import { judgeBaseline } from '../../../src/migrate/verify/pages/trust.js';
import { splitErrors } from '../../../src/migrate/verify/php-errors.js';

function pageOf(text: string, more: Partial<Page> = {}): Page {
  const { errors, rest: body } = splitErrors(text);
  return { status: 200, headers: new Headers(), type: 'text/html', body, errors, isCut: false, ...more };
}

describe('what varies', () => {
  const clock = (minutesLater: number) => new Date(Date.now() + minutesLater * 60_000).toISOString().slice(11, 16);
  const list = (items: string) => `<ul>${[...items].map((item) => `<li>${item}</li>`).join('')}<li>end</li></ul>`;
  const warning = (name: string, place: string) =>
    `a<br />\n<b>Deprecated</b>:  Creation of dynamic property ${name}::$x in <b>${place}</b> on line <b>${place.length}</b><br />\nb`;

  // What two crawls see, then an answer that is as good, then some that are not.
  test.each([
    [
      ['<input value="a1f" name="k">', '<input value="9/c+=" name="k">'],
      '<input value="77b" name="k">',
      ['<input value="" name="k">', '<input value="77b" name="j">'],
    ],
    [
      ['<td>5</td><td>7 ms by Acme_Db</td>', '<td>5</td><td>12.5 ms by Acme_Db</td>'],
      '<td>5</td><td>3 ms by Acme_Db</td>',
      ['<td>6</td><td>3 ms by Acme_Db</td>', '<td>5</td><td>3 ms by Db</td>', '<td>5</td><td>Array ms by Acme_Db</td>'],
    ],
    [['<q>Red mug</q><p>x', '<q>Blue mug</q><p>x'], '<q>A pot of tea</q><p>x', ['<q></q><p>x', '<q>Red mug</q><p>y']],
    [[list('abc'), list('cab')], list('bca'), [list('ab'), list('abd'), list('abcc')]],
    [['<h1>a<p>Hello<h2>b', '<h1>a<h2>b'], '<h1>a<p>Other<p>news<h2>b', ['<h1>a<h2>c', '<h1>a']],
    [['{"id":1,"by":"A_B"}', '{"id":2,"by":"A_B"}'], '{"id":30,"by":"A_B"}', ['{"id":3,"by":"A\\\\B"}']],
    [[`<p>${clock(0)}<p>${clock(5)}`], `<p>${clock(9)}<p>${clock(5)}`, [`<p>${clock(0)}<p>${clock(6)}`]],
    [['<p>Saved 1 minute ago'], '<p>Saved 4 minutes ago', ['<p>Saved never', '\n<p>Saved 1 minute ago']],
    [[warning('Acme_Db', '/a/Db.php')], warning('Acme\\Db', '/a/src/Db.php'), [warning('Acme_Row', '/a/Db.php')]],
    [['<pre>#0 /a/Db.php(3): Acme_Db->f()\n#1 {main}'], '<pre>#0 /b/Db.php(9): Acme\\Db->f()\n#1 {main}', ['<pre>']],
  ])('is masked, and no more: %j', ([first = '', ...others], same, worse) => {
    const expected = new ExpectedPage('/', pageOf(first));
    for (const other of others) expect(expected.learn(pageOf(other))).toBe(false);
    const compare = (text: string) =>
      expected.compare(pageOf(text), oldSpelling([{ from: 'Acme_Db', to: 'Acme\\Db' }]));
    expect(compare(same)).toBeUndefined();
    expect(worse.filter((text) => !compare(text))).toEqual([]);
  });

  test('is told from a new class name, which counts only in text', () => {
    const spell = oldSpelling([{ from: 'A_B', to: 'A\\B' }]);
    const texts = ['<p>by A_B, A_Bs.', '{"by":"A_B"}', '<p class="A_B">', '<script>f("A_B")', '<p>A_B A_C'];
    const statusOf = (text: string) =>
      new ExpectedPage('/', pageOf(text)).compare(pageOf(text.replaceAll('_', '\\')), spell)?.status;
    expect(texts.map(statusOf)).toEqual(['renamed', 'renamed', 'changed', 'changed', 'changed']);
  });

  test('never hides a status, a redirect or an error', () => {
    const expected = new ExpectedPage('/', pageOf('a', { status: 302, location: '/one' }));
    expected.learn(pageOf('b\nc', { status: 302, location: '/one' }));
    const fatal =
      '\nFatal error: Uncaught Error: Class "A" not found in /a.php:3\nStack trace:\n#0 {main}\n  thrown in /a.php on line 3\n';
    const answers = [pageOf('a', { status: 302, location: '/two' }), pageOf(fatal, { status: 500 })];
    expect(answers.map((answer) => expected.compare(answer, String)?.message)).toEqual([
      'It redirects elsewhere.',
      'The status was 302, and is 500.\nFatal error: Uncaught Error: Class "A" not found',
    ]);
  });
});

test('links that look like actions are told from those that do not', () => {
  const actions = [
    ...['/user/logout', '/?action=Log%20Out', '/posts/massDelete/3', '/a.php?op=del&id=1', '/checkout/cart/add/2']
      .concat('/?p=1&_wpnonce=ab', '/x/form_key/abc/', '/?sesskey=1', '/konto/l%C3%B6schen')
      .map((path) => `<a href="${path}">more</a>`),
    '<a href="/a">Sign <b>out</b></a>',
    '<a href="/b"><img alt="Remove"></a>',
    '<a href="/c"><i class="fa fa-trash"></i></a>',
    '<a href="/d" onclick="return confirm(1)">x</a>',
    '<a href="/e" data-method="post">x</a>',
  ];
  const others = `<base href="/shop/"><a href="delivery#top">Blog outline</a><area href="?page=2&amp;sort=model">
    <a href="//127.0.0.1:2/">x</a><a href="https://127.0.0.1:1/">x</a><a href="mailto:a">x</a><a href="http://[">x</a>
    <form action="/send"></form><!-- <a href="/old"> -->`;
  const { links } = contentOf(pageOf(others + actions.join('')), new URL('http://127.0.0.1:1/'));
  expect(links.flatMap(({ path, isAction }) => (isAction ? [] : path))).toEqual([
    '/shop/delivery',
    '/shop/?page=2&sort=model',
  ]);
  expect(links).toHaveLength(actions.length + 2);
});

describe('a crawl', () => {
  type Reply = string | Buffer | [status: number, location: string] | undefined;

  async function serve(reply: (path: string, request: http.IncomingMessage) => Reply) {
    const requests: string[] = [];
    const server = http.createServer((request, response) => {
      requests.push(`${request.method} ${request.url}`);
      const answer = reply(request.url!, request);
      if (Array.isArray(answer)) response.writeHead(answer[0], { location: answer[1] }).end();
      else if (answer !== undefined) response.end(answer);
    });
    await once(server.listen(0, '127.0.0.1'), 'listening');
    onTestFinished(() => void server.close().closeAllConnections());
    const url = new URL(`http://127.0.0.1:${(server.address() as AddressInfo).port}/`);
    const crawl = async (more: Partial<PageOptions> = {}) => {
      const options = { url, paths: [], maxPages: 20, maxSeconds: 60, ...more };
      const site = new Site(options);
      site.startVisit();
      const found = await discover(site, options);
      return {
        ...found,
        bodies: [...found.pages.keys()].map(({ first }) => first.body),
        judge: () => judgeBaseline(found, options),
      };
    };
    return { url, requests, crawl };
  }

  test('stays on its origin, keeps the cookie to itself, and is bounded', async () => {
    const other = await serve(() => 'other');
    const { requests, crawl } = await serve((path, { headers }) => {
      const day = Number(/day=(\d+)/.exec(path)?.[1]);
      if (day) return `Day ${day} <a href="?day=${day + 1}">next</a>`;
      if (path === '/away') return [302, other.url.href];
      if (path === '/bye') return [302, '/logout'];
      if (path === '/big') return Buffer.alloc(3 * 2 ** 20);
      const links = ['/?day=1', '/?day=50', '/away', '/bye', '/big', other.url.href, `/./${other.url.href.slice(5)}`];
      return `${headers.cookie} ${links.map((link) => `<a href="${link}">x</a>`).join('')}`;
    });
    const { bodies, judge } = await crawl({ cookie: 'id=my-secret; a=1', maxPages: 7 });
    expect(other.requests).toEqual([]);
    expect(requests).toEqual(
      ['/', '/?day=1', '/away', '/bye', '/big', `/${other.url.href.slice(5)}`, '/?day=50'].map((path) => `GET ${path}`),
    );
    expect(bodies[0]).toMatch(/^id=\[hidden\]; a=1 /);
    expect(bodies[4]).toMatch(/^2097152 bytes with SHA-256 \w{64}$/);
    expect(judge().join('\n')).toMatch(/first 2 MB.*: \/big\n.*actions.*: \/logout\n.*Links left: 2/);
  });

  test('gives up on a page that does not answer', async () => {
    const { silent } = await (await serve(() => undefined)).crawl({ maxSeconds: 0.2 });
    expect([...silent]).toEqual([['/', 'no answer within 1 seconds']]);
  });

  test.each<[string, (path: string) => Reply]>([
    ['no working page', () => '<html><title>Shop</title><script>start()</script>'],
    ['no working page', () => '<b>Fatal error</b>:  No database in <b>/a.php</b> on line <b>1</b> Sorry'],
    ['one and the same page', (path) => `No route to ${path} <a href="/a">a</a> <a href="/b?c=d">b</a>`],
    ['one and the same page', () => 'Log in <input type=password>'],
    [
      'asks for a login at /',
      (path) => (path === '/' ? [302, '/in'] : `${path.length} <input type=password><a href=/help>?</a>`),
    ],
  ])('refuses a site with %s', async (message, reply) => {
    expect((await (await serve(reply)).crawl()).judge).toThrow(message);
  });
});
